# shellcheck shell=bash
# Job files drawn from seeds, whose rates are known. Source t/import_lib.sh first.

read -ra seeds <<<"${SEEDS:-$(seq -s ' ' 12)}"

# draw SEED: a job file, and in SEED.truth each phase's requests over its time, by the paces asked for.
draw() {
	local marks=('' '' new_group stonewall stonewall=1) rates=() requests=0 span=0 plain=true all_requests=0 job_ms=0 run_ms=0 section mark jobs pace ms delay
	RANDOM=$1
	printf '%s\n' '[global]' ioengine=null size=1g rw=randread
	((RANDOM % 2)) || echo group_reporting
	for ((section = 0, sections = 2 + RANDOM % 3; section < sections; section++)); do
		mark=${marks[section ? RANDOM % 5 : 0]} jobs=$((1 + RANDOM % 2)) pace=$((100 + RANDOM % 400)) ms=$((RANDOM % 3 ? 2000 : 1000)) delay=0
		# A delay counts from the start of the run: it ends inside the first job, or after all.
		if ((section && !${#rates[@]})) && [[ $mark != stonewall* ]] && ((RANDOM % 4 == 0)); then
			delay=$((section == sections - 1 && RANDOM % 2 ? span + 1000 : 500))
		fi
		if [[ $mark == stonewall* ]] || ((delay > span)); then
			rates+=($((requests * 1000 / span)))
			((all_requests += requests, run_ms += span))
			requests=0 span=0
		fi
		[[ $delay = 0 && $mark != new_group ]] || plain=false
		printf '%s\n' "[s$section]" "$mark" "filename=f$section" "numjobs=$jobs" "rate_iops=$pace" "bs=$((4 << RANDOM % 3))k" "startdelay=${delay}ms"
		if ((RANDOM % 3)); then printf '%s\n' time_based "runtime=${ms}ms"; else echo "number_ios=$((pace * ms / 1000))"; fi
		((requests += jobs * pace * ms / 1000, job_ms += jobs * ms, run_ms += delay, ms += span ? delay : 0, span = ms > span ? ms : span))
	done
	printf '%s\n' "${rates[@]}" $((requests * 1000 / span)) | jq -s "{rates: ., plain: $plain,
		requests: $((all_requests + requests)), job_ms: $job_ms, run_ms: $((run_ms + span))}" >"$1.truth"
}

# may_doubt SEED FORM: not where jobs only follow barriers, nor where each has its own start time.
may_doubt() {
	holds "$1.truth" '.plain | not' && { grep -q group_reporting "$1.fio" || ! grep -q job_start "$1.$2"; }
}

# judge_jobs EXCUSE: imports each seed's report in its three forms. A miss fails, unless EXCUSE SEED is true.
judge_jobs() {
	local seed form late
	for seed in "${seeds[@]}"; do
		split_forms "$seed"
		for form in json txt terse; do
			rigfit import "$seed.$form" -o "out$seed$form" --json
			if holds stdout '[.points[].iops] as $ours | $t[0].rates as $true | ($ours | length) == ($true | length) and
				all(range($true | length); . as $i | $ours[$i] | near($true[$i]; 0.1))' --slurpfile t "$seed.truth" >miss; then
				echo "$form right" >>tally
			elif may_doubt "$seed" $form && grep -q 'ran together is assumed\|as started together\|when they started\|one group ran at different times' stderr; then
				echo "$form doubted" >>tally
			else
				cat miss "$seed.fio" "$seed.truth" stderr
				"$1" "$seed"
				late=$seed
			fi
		done
	done
	[ -z "$late" ] || stalled "fio itself fell behind the paces of seed $late"
	sort tally | uniq -c | tee "${TALLY:-/dev/null}"
	[ "$(grep right tally | sort -u | wc -l)" = 3 ]
}

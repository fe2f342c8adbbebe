#!/bin/bash
# Latency probes and families with real fio, on scratch files.
. "$(dirname "$0")/lib.sh"

latency_recipe() {
	WITH_PROBES=1 WITH_LATENCY=1 quick_recipe 'repeats = 1' 'runtime = 100ms' 'arrays = 2' 'probe_time = 1s' "$@"
}

# paces DIR: each paced probe, with the `pace` of its job file, the rate that fio `counted` over its jobs'
# mean time, and the `wanted` share of one array's most, which the probe's name gives.
paces() {
	local job
	reports "$1"/probes/* >reports.json
	for job in "$1"/probes/*-load*/job.fio; do
		awk -F '[=,]' -v id="$(basename "${job%/*}")" '$1 == "rate_iops" { rate = $2 + $3 } $1 == "numjobs" { each = $2 }
			$1 == "filename" { jobs += each } END { printf "{\"%s\": {\"jobs\": %d, \"pace\": %d}}\n", id, jobs, rate * jobs }' "$job"
	done | jq -s --slurpfile results "$1/results.json" --slurpfile fio reports.json 'add as $given | $results[0].latency_probes |
		(map(select(.kind == "deep" and .invalid == null) | .iops / .arrays) | max) as $most |
		map(select(.kind == "arrivals") | $fio[0][.id].rows[0] as $row | {id, invalid, asked_iops, pace: $given[.id].pace,
			counted: (1000 * ($row.read.total_ios + $row.write.total_ios) * $given[.id].jobs / $row.job_runtime),
			wanted: ((.id | ltrimstr("w-load") | tonumber) / 100 * $most * .arrays)})'
}

keeps_the_histogram() {
	latency_recipe | sed 's/randread/randrw\nrwmixread = 75\niodepth = 2/; s/100ms$/200ms/' >r.ini
	rigfit profile r.ini -o out
	holds out/results.json '[.latency_probes[].kind] | .[0:2] == ["latency", "deep"] and any(. == "arrivals")'
	# The bins are fio's own, of both directions.
	holds out/results.json '.latency_probes[0] | (.histogram_counts | add) == ($fio[0].jobs[0] | .read.lat_ns.N + .write.lat_ns.N)' \
		--slurpfile fio out/probes/w-single/fio.json
	has out/probes/w-load10/job.fio rate_process=poisson
	has out/probes/w-load10/job.fio iodepth=1
	sed -n 's/^rate_iops=\(.*\)/[\1]/p' out/probes/w-load10/job.fio >rates
	holds rates '.[0] / .[1] | near(3; 0.2)'
	paces out | tee paces.json
	# fio takes whole rates, so a job's pace is rounded.
	holds paces.json 'length > 0 and all(.pace as $pace | (.asked_iops | near($pace; 0.001)) and (.wanted | near($pace; 0.2)))'
	holds paces.json 'all(.counted < 0.92 * .pace or .invalid == null)'
	holds paces.json 'any(.invalid == null)' || stalled 'fio itself fell behind every pace'
	rigfit predict -p out --arrays 2 --iops 100 --json
	holds stdout '.iops == 100 and .latency_p50_us > 0 and .latency_p50_us <= (.latency_p99_us // infinite)'
}

# A writing workload's probes write, so they come with its points or not at all.
writes_only_with_the_points() {
	head -c 4M /dev/urandom | tee a >b
	latency_recipe 'latency = no' | sed 's/^files.*/targets = a b/' >r.ini
	printf '%s\n' '[workload x]' 'rw = randwrite' '[workload paced]' 'rw = randread' 'rate_iops = 100' >>r.ini
	rigfit run r.ini -o out --destroy-data
	cksum a b >before
	sed -i '/^latency = no/d' r.ini
	rigfit run r.ini -o out --destroy-data --json
	holds stdout '.latency_probes == []'
	rigfit run r.ini -o out --destroy-data --probe --json
	holds stdout '[.latency_probes[].workload] | unique == ["w"]'
	cksum a b | cmp - before
}

# Each size preconditions the arrays once, and is probed before the next undoes that.
a_family_resumes_in_turns() {
	latency_recipe | sed '/^bs/d; s/randread/randwrite/' >r.ini
	printf '%s\n' 'vary.bs = 4k 16k' 'vary.iodepth = 1 4' '[prepare]' 'workload_precondition = 10%' >>r.ini
	fake_fio <<-'SCRIPT'
		[[ $PWD = */w-4k-d4-deep && ! -e $HERE/killed ]] && touch "$HERE/killed" && kill -KILL $PPID
		echo "${PWD##*/} $(sed -n 's/^bs=//p' job.fio)" >>"$HERE/calls"
		exec "$FIO" "$@"
	SCRIPT
	rigfit_exits 137 run r.ini -o out
	rigfit profile r.ini -o out
	[ "$(grep '^w-\|^precondition' calls | cut -d ' ' -f 2 | uniq | xargs)" = '4k 16k' ]
	[ "$(grep -c w-4k-d4-single calls)" = 1 ]
	holds out/results.json '[.latency_probes[].workload] | unique == ["w-16k-d4", "w-4k-d4"]'
	rigfit predict -p out --arrays 2 --bs 8k --iodepth 2 --json
	holds stdout '.interpolated and .workload == "w-4k-d4 at bs=8k, iodepth=2"'
	sed -i 's/4k 16k/4k 32k/' r.ini
	refuses '[workload w] vary.bs was 4k 16k, and is now 4k 32k' run r.ini -o out
}

check "a workload's probes keep fio's histogram, and arrive at random in its mix" keeps_the_histogram
check '--probe adds latency probes only of what reads, and has no pace' writes_only_with_the_points
check 'a family is preconditioned and probed size by size, also across a kill' a_family_resumes_in_turns
done_testing

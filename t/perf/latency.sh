#!/bin/bash
# Latency under random arrivals, from labs on seeded fast rigs that real fio has profiled. It was
# developed on seeds 1 to 16. KEEP names a folder for the measurements; those that are there are used again.
. "$(dirname "$0")/lib.sh"
. "$ROOT/t/fast/lib.sh"
. "$ROOT/t/fast/arrivals.sh"
. "$ROOT/t/nvme_family.sh"

[ -z "$KEEP" ] || { mkdir -p "$KEEP" && cd "$KEEP"; }
for seed in $(seq "${FIRST_SEED:-1001}" $((${FIRST_SEED:-1001} + ${SEEDS:-20} - 1))); do
	if [ ! -s "$seed/results.json" ]; then
		fast_start "$seed"
		fast_recipe "$seed" 'runtime = 1500ms' 'ramp = 300ms' "${LATENCY_TIME:+latency_time = $LATENCY_TIME}" >"$seed.ini"
		rigfit run "$seed.ini" -o "$seed" --destroy-data
		fast_stop
	fi
	rigfit fit "$seed"
	fast_latency "$seed" "$seed" 4 8 2,2 4,4
done >loads.json

figure() {
	calc "$(jq -s 'def errors(f; $share): map(f | fabs) | sort | .[(length - 1) * $share | round];
		def share(f): 100 * (map(select(f)) | length) / length;
		def good: (.mean | fabs) <= 10 and (.p99 | fabs) <= 20; '"$1" loads.json)"
}

row 'random arrivals, median error of the mean' % "$(figure 'errors(.mean; 0.5)')" 'of the p99' "$(figure 'errors(.p99; 0.5)')"
row 'random arrivals, loads with the mean within 10%' % "$(figure 'share((.mean | fabs) <= 10)')" 'with the p99 within 20%' "$(figure 'share((.p99 | fabs) <= 20)')"
row 'random arrivals, builds within both at every load' % "$(figure 'group_by([.seed, .chains]) | share(all(good))')" 'the goal' 90
row 'random arrivals, truth within both ranges' % "$(figure 'share(.held)')" 'p99 unknown' "$(figure 'share(.p99 == 1000)')"

asked=(predict -p "${FIRST_SEED:-1001}" --chains '4,3,3' --json)
timed 20 "$RIGFIT" "${asked[@]}"
plain_ms=$ms
for question in '--iops 100' '--p99 1s'; do
	read -ra flags <<<"$question"
	timed 20 "$RIGFIT" "${asked[@]}" "${flags[@]}"
	row "predict ${flags[0]}" ms "$ms" 'without that flag' "$plain_ms"
	for _ in $(seq 20); do "$RIGFIT" "${asked[@]}" "${flags[@]}" 2>err | cksum; done >sums
	row "predict ${flags[0]}, different answers" answers "$(sort -u sums | wc -l)" runs 20
done

[ -f "$SHARED/data/nvme/nvme-depth-and-size.tar.xz" ] || exit 0
for choice in '4k 16k 64k/1 8 64' '512 4k 64k/1 16 256'; do
	nvme_errors "${choice%/*}" "${choice#*/}"
	jq -c '.[]' errors.json >loads.json
	row "NVMe from $choice, IOPS within 7%" runs "$(figure 'map(select(.iops | fabs <= 7)) | length')" 'all others' "$(figure length)"
	row "NVMe from $choice, p99 within 25%" runs "$(figure 'map(select(.p99 | fabs <= 25)) | length')" 'all others' "$(figure length)"
	row "NVMe from $choice, IOPS within their range" runs "$(figure 'map(select(.iops_held)) | length')" 'all others' "$(figure length)"
done

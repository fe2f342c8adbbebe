# shellcheck shell=bash
# Profiles a seed's lab, and sets the predictions beside bare fio on larger builds.
# Source t/fast/lib.sh first.

FAST_BUILDS=(4 8 '2,2' '4,4')

# fast_measure_seed SEED: leaves the results in ./SEED, and the truth in ./SEED/truth.json.
fast_measure_seed() {
	local chains iops
	fast_start "$1"
	fast_recipe "$1" 'runtime = 1500ms' 'ramp = 300ms' 'latency = no' >"$1.ini"
	rigfit run "$1.ini" -o "$1" --destroy-data
	for chains in "${FAST_BUILDS[@]}"; do
		iops=$(fast_measure "$chains" 2)
		"$FASTRIG" truth "$1" "$chains" |
			jq -c --arg seed "$1" --arg chains "$chains" --argjson iops "$iops" '{$seed, $chains, $iops, replayed_iops: .iops, bottleneck, reachable}'
	done >"$1/truth.json"
	fast_stop
}

# fast_compare DIR: prints a line for each build, with the truth and each model's error.
fast_compare() {
	local truth
	rigfit fit "$1"
	while read -r truth; do
		rigfit predict -p "$1" --chains "$(jq -r .chains <<<"$truth")" --json
		jq -c --argjson truth "$truth" '$truth + {errors: (.iops_by_model | map_values(100 * (. / $truth.iops - 1))),
			held: (.iops_low <= $truth.iops and $truth.iops <= .iops_high), named: .bottleneck}' stdout
	done <"$1/truth.json"
}

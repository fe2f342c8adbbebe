# shellcheck shell=bash
# Sets a profile's latency under random arrivals beside a replay of the rig's rules.
# Source t/fast/lib.sh first.

# fast_latency SEED DIR CHAINS...: prints a line for each build and load, with the errors in percent.
fast_latency() {
	local chains truth
	for chains in "${@:3}"; do
		"$FASTRIG" latency "$1" "$chains" | while read -r truth; do
			"$RIGFIT" predict -p "$2" --chains "$chains" --iops "$(jq .iops <<<"$truth")" --host-cores any --json 2>stderr >answer.json || [ $? = 3 ]
			jq -c --arg seed "$1" --arg chains "$chains" --argjson truth "$truth" '
				def error($key): if .[$key] then 100 * (.[$key] / $truth[$key] - 1) else 1000 end;
				def holds($key): .[$key] and .[$key + "_low"] <= $truth[$key] and $truth[$key] <= (.[$key + "_high"] // infinite);
				{$seed, $chains, share: $truth.share, ceiling: (100 * (.most_iops * $truth.share / $truth.iops - 1)), mean: error("latency_us"),
					p99: error("latency_p99_us"), held: (holds("latency_us") and holds("latency_p99_us"))}' answer.json
		done
	done
}

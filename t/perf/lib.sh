# shellcheck shell=bash disable=SC2034 # the variables are for the files that source this one
# What the benchmarks share. Each prints rows, which scripts/bench.sh sets in one table.
. "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"
set -e -o pipefail
export LC_ALL=C
TOOLS=$ROOT/build/release/t/perf
cd "$WORK"

# row WHAT UNIT OURS PEER ITS_FIGURE
row() {
	awk 'BEGIN { printf "%s\t%s\t%s\t%s\t%s\t%s\n", ARGV[1], ARGV[2], ARGV[3], ARGV[4], ARGV[5],
		(ARGV[5] + 0 ? sprintf("%.2f", ARGV[3] / ARGV[5]) : "-") }' "$@"
}

# calc EXPRESSION: to three significant digits.
calc() {
	awk "BEGIN { x = $1; printf (x >= 100 ? \"%.0f\" : \"%.3g\"), x }"
}

# timed RUNS COMMAND...: sets $ms, the fastest run's time, and $mib. Leaves the output in ./out.
timed() {
	local start us best='' i
	/usr/bin/time -f %M -o kib "${@:2}" >out 2>err
	for ((i = 0; i < $1; i++)); do
		start=${EPOCHREALTIME/./}
		"${@:2}" >out 2>err
		us=$((${EPOCHREALTIME/./} - start))
		[ -n "$best" ] && [ "$best" -le $us ] || best=$us
	done
	ms=$(calc "${best:-0} / 1000")
	mib=$(calc "$(cat kib) / 1024")
}

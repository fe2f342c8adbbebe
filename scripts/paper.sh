#!/bin/sh
# Prints rigfit's figures beside those of the scalability paper, and of Triple-A.
set -eu
cd "$(dirname "$0")/.."

explore() {
	"${RIGFIT:-./rigfit}" explore -p results/reference/paper.json --ssds 240 --slots 3 --json "$@" 2>/dev/null
}

{ explore --qos uniform && explore --qos priority:48; } | jq -rs '
	def row($what; $ours; $theirs): ($what + " " * 44)[:44] + ("\($ours)" + " " * 12)[:12] + $theirs;
	def times($x): "\($x * 10 | round / 10)x";
	def name: .chains | map(tostring) | join(",");
	. as [$uniform, $priority] | $uniform.baseline.iops as $chain |
	row("240 SSDs, up to 3 cards"; "rigfit"; "the paper"),
	row("architectures"; $uniform.count; "54 (1)"),
	row("daisy chain, write IOPS"; $chain.randwrite | round; "27K (2)"),
	row("daisy chain, read IOPS"; $chain.randread | round; "86K (3)"),
	($uniform.best | row("uniform QoS: \(name), write IOPS"; .iops.randwrite | round; "over 350K"),
		row("uniform QoS: \(name), read IOPS"; .iops.randread | round; "over 1M"),
		row("  over the daisy chain"; times(.iops.randwrite / $chain.randwrite); "13x")),
	($priority.best | row("priority for 48: \(name), write IOPS"; .iops.randwrite | round; "not printed"),
		row("  over the daisy chain"; times(.iops.randwrite / $chain.randwrite); "15x"),
		row("CPU cores"; .cpu_cores.randwrite // "unknown"; "at most 55 (4)"))'
cat <<'NOTES'

rigfit's figures are extrapolated from results/reference/paper.json.
(1) rigfit counts the ways to cut ten enclosures into at most three chains on like
    cards. The paper tried two types of card, and does not say how it counts.
(2) 174K x 0.9 x 0.8^8. The paper's inputs are rounded, which can explain the 3%.
(3) Equal by construction: the read chassis IOPS are derived from this figure.
(4) The paper prints no CPU coefficients, so rigfit refuses a limit on cores.
NOTES

for workload in cfs fin hm mds msnfs prn proj prxy usr web websql g-eigen l-eigen; do
	"${RIGFIT:-./rigfit}" hotspots --workload $workload --sweep --requests "${REQUESTS:-1M}" --json
done | jq -rs '
	def row($what; $cells): ($what + " " * 20)[:20] + ($cells | map(("\(.)" + " " * 14)[:[14, ("\(.)" | length)] | max]) | add | sub(" +$"; ""));
	def times: "\(. * 100 | round / 100)x";
	def mean: add / length;
	def geometric: map(log) | mean | exp;
	def both(f): [(map(.iops_gain) | f | times), (map(.latency_gain) | f | times)];
	{ cfs: "no gain", web: "no gain", msnfs: "a low gain", proj: "a great gain",
	  websql: "about 2x IOPS, held back by its one switch", "g-eigen": "7.8x IOPS, 50x latency (1)" } as $paper |
	"", row("Triple-A, 4x16"; ["IOPS gain", "latency gain", "extra writes", "the paper"]),
	(.[] | row(.workload; [(.iops_gain | times), (.latency_gain | times),
		(.autonomic.extra_write_percent | if . then "\(. * 10 | round / 10)%" else "-" end), $paper[.workload] // ""])),
	row("geometric mean"; both(geometric) + ["", "about 2x IOPS, 5x latency (2)"]),
	row("arithmetic mean"; both(mean)), row("harmonic mean"; both(1 / (map(1 / .) | mean))),
	"", "The geometric mean, by what is assumed",
	(range(3) as $i | map(.by_load[$i]) | row("load \(.[0].load_percent * 10 | round / 10)%"; both(geometric))),
	(range(3) as $i | map(.by_hot_set[$i] // .) | row("hot set \(.[1].hot_set_bytes / 1048576) MiB"; both(geometric)))'
cat <<'NOTES'

rigfit's figures are simulated, on synthetic workloads, with the default parameters.
(1) A perfect spread of g-eigen's load would give 7.5x. The paper gives no pace for it.
(2) The paper does not say which mean it takes. docs/papers.md has the causes.
NOTES

"${RIGFIT:-./rigfit}" hotspots --workload read --sweep --requests "${REQUESTS:-1M}" --json | jq -r '
	def row($what; f; $paper): ($what + " " * 20)[:20] + (map(("\(f)" + " " * 6)[:6]) | add) + $paper;
	.by_hot_clusters | "", "Triple-A, Figure 12 (simulated)",
	row("hot clusters"; .hot_cluster_count; "the paper"),
	row("baseline, us"; .baseline.latency_us | round; "worsens"),
	row("autonomic, us"; .autonomic.latency_us | round; "stable"),
	row("autonomic, K IOPS"; .autonomic.iops / 1000 | round; "rises (3)")'
echo '(3) Ours are the IOPS offered, which keep a hot cluster 90% busy. The paper gives no pace.'

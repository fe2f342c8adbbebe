#!/bin/bash
# From recipe to report on 12 md arrays in three enclosures, then sets the profile beside what the
# throttles impose. Usage: rehearse.sh DIR [DISK_IOPS CARD_TOKENS COST0 COST1 COST2]
. "$(dirname "$0")/../lib.sh"
. "$(dirname "$0")/lib.sh"
set -e
read -r disk_iops tokens cost0 cost1 cost2 <<<"${2:-200} ${3:-3000} ${4:-2} ${5:-3} ${6:-4}"
mkdir -p "$1"
cd "$1"
rig_need

rig_card a "$tokens"
rig_enclosure chassis 12 "$disk_iops" a "$cost0"
rig_enclosure dae1 12 "$disk_iops" a "$cost1"
rig_enclosure dae2 12 "$disk_iops" a "$cost2"
[ -e lab.ini ] ||
	{ rig_recipe chassis dae1 dae2 | sed /^probes/d && printf '%s\n' 'repeats = 2' 'runtime = 4s' 'ramp = 2s'; } >lab.ini
echo "Booting the virtual rig. To rehearse a change, edit $1/lab.ini, remove $1/out and run this again."
rig_run <<<'"$RIGFIT" profile lab.ini -o out --destroy-data; no_arrays_left'
rm -r rig

# served LENGTH: the kernel's count of requests at each position of that chain. QEMU's throttle
# serves a costly position less, so a request's mean cost is weighted by these.
served() {
	local point
	for point in out/points/randread-chain"$1"-*; do
		jq --rawfile job "$point/job.fio" --argjson length "$1" '
			(.disk_util | INDEX(.name)) as $disks |
			[$job | scan("filename=/dev/(md[0-9]+)") | $disks[.[0]].read_ios] |
			(length / $length) as $each | [range($length) as $at | .[$at * $each:($at + 1) * $each] | add]' "$point/fio.json"
	done | jq -s 'transpose | map(add)'
}

jq -re --argjson tokens "$tokens" --argjson cost "[$cost0, $cost1, $cost2]" --argjson served "[[1], $(served 2), $(served 3)]" '
	def chain($length): $served[$length - 1] | $tokens * add / (to_entries | map(.value * $cost[.key]) | add);
	def tenths: . * 10 | round / 10;
	.workloads.randread as $w |
	[1, 2 | {fitted: (100 * $w.dae_degradation[. - 1]), truth: (100 - 100 * chain(. + 1) / chain(.))}] as $losses |
	"\nOn the virtual rig, which says nothing of physical hardware:",
	"chassis IOPS: \($w.chassis_iops | round) fitted, \(chain(1) | round) imposed",
	($losses[] | "DAE degradation: \(.fitted | tenths)% fitted, \(.truth | tenths)% imposed"),
	(($w.chassis_iops / chain(1) - 1 | fabs) <= 0.05 and ($losses | all(.fitted - .truth | fabs <= 3))
		| if . then "Within 5% and 3 points." else false end)' out/profile.json
echo "Report: $1/out/report.html"

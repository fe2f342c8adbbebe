#!/bin/bash
# explore beside the program's bare start, and import at two sizes beside jq.
. "$(dirname "$0")/lib.sh"

paper=$ROOT/results/reference/paper.json
jq '.rig.name = "b" | .workloads[] |= (.chassis_iops *= 1.3 | .dae_degradation = [0.2, 0.25])' "$paper" >b.json
jq '.rig.name = "c" | .workloads[] |= (.chassis_iops *= 0.7 | .dae_degradation = [0.05, 0.1])' "$paper" >c.json
timed 100 "$RIGFIT" --version && bare=$ms
timed 100 "$RIGFIT" explore -p "$paper" --ssds 240 --slots 3 --json
row 'explore, 240 SSDs' ms "$ms" 'rigfit --version' "$bare"
for qos in uniform total priority:480; do
	timed 3 "$RIGFIT" explore -p "$paper" -p b.json -p c.json --ssds 2400 --slots 16 --qos $qos --json
	row "explore, 2,400 SSDs, 3 card types, $qos" ms "$ms" 'rigfit --version' "$bare"
done
"${FASTRIG:-$ROOT/build/release/t/fast/fastrig}" lab 1 lab && rigfit fit lab
timed 3 "$RIGFIT" explore -p lab -p lab -p lab --ssds 2400 --slots 16 --json
row 'explore, 2,400 SSDs, 3 card types, limits model' ms "$ms" 'rigfit --version' "$bare"

BOTH_WAYS=1 "${FASTRIG:-$ROOT/build/release/t/fast/fastrig}" lab 2 both && rigfit fit both
for type in 1 2 3; do
	jq --argjson type $type '.rig.name = "c\($type)" | .workloads[].limits.resources[] |= if .name == "card" then .iops *= 0.7 + 0.3 * $type else . end' both/profile.json >c$type.json
done
printf '%s\n' '[card c2]' 'price = 900' '[card c3]' 'price = 1500' | cat "$ROOT/recipes/prices.conf" - >prices
limits=(-p c1.json -p c2.json -p c3.json --slots 16 --levels '5,6,10,grid' --usable 12PB --ssd-size 7.68TB --read-percent 70 --target 10K --p99 200ms --confident
	--degraded --rebuild-time 20d --survive 'enclosure,drive:1' --max-chain 12 --budget 4M --prices prices --host-cores any --limit bridge=1GB/s --json)
timed 3 "$RIGFIT" explore "${limits[@]}" --ssds 2400
row 'explore, 2,400 SSDs, 3 card types, 4 levels, all limits' ms "$ms" 'rigfit --version' "$bare"
row 'the same' MiB "$mib" 'the goal' 200
timed 3 "$RIGFIT" explore "${limits[@]}"
row 'the same, finding the number of SSDs too' ms "$ms" 'rigfit --version' "$bare"

fio --name=a --ioengine=null --size=1M --output-format=json >one.json
for files in 1000 10000; do
	mkdir in$files
	seq -f "in$files/%g.json" $files | xargs -n 500 sh -c 'tee "$@" <one.json >/dev/null' sh
	timed 1 sh -c 'rm -rf results && "$0" import "$1" -o results' "$RIGFIT" in$files && ours=$ms
	timed 1 sh -c 'cat "$0"/* | jq ".jobs[0].read.iops"' in$files
	row "import, $files fio files" ms "$ours" 'jq, reading one figure' "$ms"
done

#!/bin/bash
# The whole buying question, as users ask it.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/fast/lib.sh"
PRICES=$ROOT/recipes/prices.conf

lab() {
	[ -e "$WORK/lab" ] || { BOTH_WAYS=1 "$FASTRIG" lab 2 "$WORK/lab" && rigfit fit "$WORK/lab"; }
	cp -r "$WORK/lab" lab
}

buy() {
	rigfit_exits "${CODE:-0}" explore -p lab --slots 4 --ssd-size 7.68TB --read-percent 70 --prices "$PRICES" "$@"
}

paper() {
	rigfit_exits "${CODE:-0}" explore -p paper --json "$@"
}

# With four cards, no chain may hold more than a quarter of the SSDs. 22 arrays of 3+1 are the fewest that hold 500 TB.
whole_question() {
	lab
	set -- --usable 500TB --target 5K --p99 80ms --survive enclosure --levels 5,6,10,grid --budget 400K
	buy "$@" --json -o page.html
	holds stdout '.level == "5" and .disks_per_array == 4 and .ssds == 88 and .usable_bytes == 66 * 7.68e12 and .best.level_basis == "derived" and
		.best.chains == [2, 2, 2, 2] and .best.cost == 88 * 400 + 8 * 3000 + 4 * 600 and ([.parts[].cost] | add) == .best.cost and
		.best.iops["70% reads"] >= 5000 and .best.latency_p99_us <= 80000 and .without_surviving.cost < .best.cost and
		([.runners_up[].level] | sort) == ["10", "6", "grid"] and all(.runners_up[]; .lost_because | length > 0) and
		(.bays | group_by(.card) | all([.[].arrays[]] == [range(22) + 1]))'
	has stderr '--usable 500TB is 500,000,000,000,000 bytes'
	has page.html 'bays 1-6: arrays 17-22'
	buy "$@"
	has stdout 'Buy 88 SSDs in 8 enclosures, as RAID-5 of 3+1 (derived), in chains of 2,2,2,2, for 61,600'
	has stdout 'next comes'
	lacks stdout CORES
}

# Each remedy, given as it is printed, lets a build pass.
remedies_work() {
	local -A asked=([usable]=500TB [target]=5K [p99]=80ms [budget]=400K)
	local flag name value flags
	lab
	for flag in budget=50K target=20K p99=30ms usable=6PB; do
		CODE=3
		value=${flag#*=}
		for _ in asked relaxed; do
			flags=()
			for name in "${!asked[@]}"; do [ "$name" = "${flag%=*}" ] || flags+=("--$name" "${asked[$name]}"); done
			buy "${flags[@]}" "--${flag%=*}" "$value" --survive card --levels 5 --json
			value=$(jq -r --arg flag "--${flag%=*} to " '.relax[] | split($flag)[1] // empty' stdout)
			[ "$CODE" = 0 ] || holds stdout '.smallest_change as $least | any(.relax[]; . == $least)'
			CODE=0
		done
	done
}

# The lab gives 20K IOPS to no build, and a p99 of 5 ms at no load.
remedies_work_together() {
	local -a changes
	lab
	set -- --usable 500TB --budget 400K --levels 5 --json
	CODE=3 buy "$@" --survive card --target 20K --p99 5ms
	holds stdout '.relax == [] and (.smallest_change | test("^lower --target to \\d+ and raise --p99 to [0-9.]+ms$"))'
	read -ra changes < <(jq -r '.smallest_change | gsub("lower |raise |and |to "; "")' stdout)
	buy "$@" --survive card "${changes[@]}"
	CODE=3 buy "$@" --survive card "${changes[@]:0:3}" "$(jq -nr "${changes[3]%ms} * 0.95")ms"
	CODE=3 buy "$@" --survive card "${changes[@]:2}" --target $((changes[1] * 105 / 100))
	# One array of 3 in one enclosure on one card is the least that can be bought.
	CODE=3 paper --slots 1 --ssds 3 --survive card --budget 1000 --prices "$PRICES"
	holds stdout '.smallest_change == "leave out --survive and raise --budget to \(3 * 400 + 3000 + 550)"'
}

nearest_misses() {
	lab
	CODE=3 buy --usable 500TB --target 1M --survive card --levels 5,6,10 --json
	holds stdout '.architectures[0].held_iops["70% reads"] as $most | .smallest_change == "lower --target to \($most | floor)" and
		all(.runners_up[]; (.violates | length) == 1 and .held_iops["70% reads"] <= $most)'
}

each_flag_alone() {
	paper --slots 3 --usable 100TB
	holds stdout '.ssds == 81 and .usable_bytes == 27 * 2 * 1.9e12 and .qos == "uniform"'
	paper --slots 3 --target 170K
	holds stdout '.ssds == 12 and .workload == "randwrite"'
	paper --slots 3 --target 1GB/s
	holds stdout '(.target_iops | near(1e9 / 8192; 1e-9)) and .ssds == 9'
	paper --slots 3 --budget 45K --prices "$PRICES"
	holds stdout '.best | .cost <= 45000 and .chains == [1, 1, 1] and .iops.randwrite == 3 * 174000'
	paper --slots 3 --ssds 240 --survive drive:2 --levels 5,6
	holds stdout '.level == "6" and (.runners_up[0].lost_because | test("only 1 failed drive"))'
	paper --slots 3 --usable 100TB --levels 50,60
	holds stdout '.level == "50" and .ssds == 63'
	CODE=3 paper --slots 2 --ssds 48 --survive card
	holds stdout '.relax | index("raise --slots to 3") and index("give --levels 5,6,10,grid")'
	lab
	buy --ssds 64 --p99 60ms --json
	cp stdout found.json
	rigfit predict -p lab --chains "$(jq -r '.best.chains | join(",")' found.json)" --read-percent 70 --p99 60ms --json
	holds stdout '.iops | near($found[0].target_iops; 0.02)' --slurpfile found found.json
}

# One array of the paper's gave 45K. A degraded RAID-5 of 3 does 3/4 of its writes, and the rebuild takes 30% of that.
caution_costs() {
	paper --slots 4 --target randwrite=170K --prices "$PRICES"
	holds stdout '.ssds == 12'
	paper --slots 4 --target randwrite=100K --prices "$PRICES" --degraded
	holds stdout '.ssds == 15 and (.best.held_iops.randwrite | near(5 * 45000 * 0.75 * 0.7; 1e-6))'
	paper --slots 4 --target randwrite=170K --prices "$PRICES" --confident
	holds stdout '.ssds > 12 and .best.iops_low.randwrite >= 170000'
	rigfit explore -p paper --ssds 2400 --slots 16
	lacks stdout 'daisy chain'
}

units() {
	local size
	for size in 3.84TB=3.84e12 '3.84 tb=3.84e12' 4TiB=4398046511104 4T=4398046511104; do
		paper --ssds 3 --slots 1 --ssd-size "${size%=*}"
		holds stdout ".usable_bytes | near(2 * ${size#*=}; 1e-9)"
	done
	printf '%s\n' '[prices]' 'ssd = 1' 'enclosure = 1' 'card = 1' 'ssd_size = 960GB' >prices
	paper --ssds 3 --slots 1 --prices prices
	holds stdout '.ssd_bytes == 960e9'
	rigfit raid --level 0 --disks 2 --read-bandwidth 12Gb/s --json
	holds stdout '.bytes_per_s == 2 * 1.5e9'
	has stderr '12Gb/s is 1,500,000,000 bytes a second'
	rigfit raid --level 0 --disks 2 --read-iops 1000 --block-size 64KB --json
	holds stdout '.bytes_per_s == 2000 * 65536'
}

raid_and_grid() {
	rigfit raid --level 10 --disks 24 --degraded --read-iops 90K --write-iops 30K --json
	holds stdout '(.drive_writes | near(23 / 12; 1e-9)) and .iops == 12 * 30000'
	rigfit raid --level 5 --disks 8 --read-iops 90K --write-iops 30K --mixed-iops 41K
	has stderr '--mixed-iops counts only with --method 2'
	rigfit grid --shape 6+2x8+0 --trials 10 --json
	holds stdout '.survives == {drives: 2, enclosures: 0, least_cards: null}'
	rigfit grid --shape 8+0x6+2 --trials 10 --json
	holds stdout '.survives == {drives: 2, enclosures: 2, least_cards: 4}'
}

bad_questions() {
	refuses 'say how large a build' explore -p paper --slots 3
	refuses '--budget needs --prices' explore -p paper --slots 3 --budget 1M
	refuses 'has no latency probes of randwrite' explore -p paper --slots 3 --target 1K --p99 2ms
	refuses '"rack" is not such as' explore -p paper --slots 3 --ssds 24 --survive rack
	refuses '"7" is not a level' explore -p paper --slots 3 --ssds 24 --levels 5,7
	refuses 'over the limit' explore -p paper --slots 3 --usable 900PB
	jq 'del(.rig.disk_bytes)' "$ROOT/results/reference/paper.json" >sizeless.json
	refuses '--usable needs --ssd-size' explore -p sizeless.json --slots 3 --usable 1TB
}

check 'answers the whole question with a decision' whole_question
check 'each remedy lets a build pass' remedies_work
check 'where no one change helps, names those that do together' remedies_work_together
check 'where no build meets the target, shows the fastest that meet the other limits' nearest_misses
check 'each limit also works alone' each_flag_alone
check 'no array gives more than one gave alone, and caution has its price' caution_costs
check 'reads units as data sheets have them' units
check 'raid counts a degraded mirror, and grid says what a shape survives' raid_and_grid
check 'refuses a question that it cannot answer' bad_questions
done_testing

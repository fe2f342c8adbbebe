#!/bin/bash
# explore, validate and derived predictions.
. "$(dirname "$0")/lib.sh"
PAPER=$ROOT/results/reference/paper.json

paper() {
	rigfit_exits "${CODE:-0}" explore -p "$PAPER" --ssds 240 --slots 3 --json "$@"
}

use_case() {
	paper --qos uniform
	holds stdout '.count == 14 and (.architectures | length) == 14 and (.baseline.iops.randwrite | round) == 26273 and
		.best.chains == [4, 3, 3] and (.best.iops.randwrite | round) == 350784 and .best.iops.randread > 1e6 and
		.best.cpu_cores.randwrite == null and .usable_bytes == 160 * 1.9e12'
	for qos in priority:48 total; do
		paper --qos $qos
		holds stdout '.best.chains == [8, 1, 1] and (.best.iops.randwrite | near(174000 * (2 + 0.9 * pow(0.8; 6)); 1e-9))'
	done
	refuses 'the CPU use of randwrite is unknown' explore -p "$PAPER" --ssds 240 --slots 3 --cores randwrite=55
	REQUESTS=2K RIGFIT=$RIGFIT "$ROOT/scripts/paper.sh" | has - 350784
}

# At 80 arrays the factor is 1.9e-4, so 55 cores allow 289,474 IOPS.
limits() {
	paper_results out && rigfit fit out --model chassis
	rigfit explore -p out --ssds 240 --slots 3 --cores w=55 --qos total --json
	holds stdout '.architectures | all(.feasible == (.iops.w <= 55 / 1.9e-4) and .feasible == (.violates == []))'
	holds stdout '.best.iops.w == ([.architectures[] | select(.feasible).iops.w] | max) and .architectures[-1].violates[0][:6] == "cores:"'
	rigfit_exits 3 explore -p out --ssds 240 --slots 3 --cores w=1 --json
	holds stdout '.best == null and .relax == ["raise --cores to w=5"]'
	CODE=3 paper --max-chain 3
	holds stdout '.relax == ["raise --slots to 4", "raise --max-chain to 4"]'
	CODE=3 paper --target randwrite=400K
	holds stdout '.relax == ["lower --target to randwrite=389051", "raise --slots to 4"]'
}

part_full() {
	rigfit explore -p "$PAPER" --ssds 61 --slots 2 --json
	holds stdout '.ssds == 60 and .enclosures == 3 and .count == 2 and .best.chains == [2, 1] and .best.worst_array_iops.randwrite == 156600 / 12'
	has stderr '1 SSD left over'
}

# A fast card gives twice the IOPS for 5,000, and two slow ones need two enclosures at 3,000 each.
cheapest() {
	jq '.rig.name = "fast" | .workloads[].chassis_iops *= 2' "$PAPER" >fast.json
	printf '%s\n' '[prices]' 'ssd = 0' 'enclosure = 3000' 'card = 500' '[card fast]' 'price = 5000' >prices
	rigfit explore -p "$PAPER" -p fast.json --slots 2 --target randwrite=340K --prices prices --json -o page.html
	holds stdout '.best | .cards == ["paper", "paper"] and .cost == 7000'
	rigfit explore -p "$PAPER" -p fast.json --ssds 48 --slots 2 --prices prices --json
	holds stdout '.count == 5 and ([.pareto[].cost] | sort) == [6500, 7000, 11500, 16000]'
	has page.html 'Position 0'
	echo 'prize = 1' >>prices
	refuses 'prices:7: unknown key "prize"; did you mean "price"?' explore -p "$PAPER" --ssds 48 --slots 2 --prices prices
}

huge() {
	rigfit explore -p "$PAPER" -p "$PAPER" -p "$PAPER" --ssds 2400 --slots 16 --top 3 --json
	holds stdout '.count > 1e12 and (.architectures | length) == 3 and .best.chains == [range(4) | 7] + [range(12) | 6]'
	refuses 'over the limit' explore -p "$PAPER" --ssds 20000 --slots 200
}

# 3,000 tokens a second, at 2, 3, 4 and 5 a request by position.
token_rig() {
	printf '%s\n' '1 1 0 600 1' '2 1 0 1200 2' '3 1 0 1500 2.5' '4 1 0 1500 2.5' '8 1 0 1500 2.5' '16 2 0 1200 2' \
		'24 3 0 1000 1.667' '32 4 0 857.14 1.429' | made_results out
}

holdout() {
	token_rig
	rigfit validate --holdout --fit-arrays 16 out --json --max-error 3
	holds stdout '.unseen == 2 and .iops_mape < 3 and .paper_iops_mape > 7 and .cpu_mape < 3 and .coverage_percent == 100 and
		[.points[].in_fit] == [range(6) | true] + [false, false]'
	rigfit_exits 3 validate --holdout --fit-arrays 16 out --model chassis --max-error 3 --json
	holds stdout '.iops_mape | near((4 + 10.4) / 2; 1e-3)'
	has out/validation.html '<svg'
	rigfit fit out
	rigfit validate -p out out
	has stderr 'every point was in the fit'
	refuses 'either -p PROFILE or --holdout' validate out
}

derived() {
	echo '8 1 0 1000 2' | made_results out
	jq '.workloads.r = {options: {rw: "randread", bs: "8k"}} | .points += [.points[0] | .workload = "r" | .iops = 4000 | .latency_us /= 4]' \
		out/results.json >edited && mv edited out/results.json
	rigfit fit out
	rigfit predict -p out --arrays 8 -w w --json
	holds stdout '(.latency_us | near(256000; 1e-9)) and .latency_basis == "derived"'
	rigfit predict -p out --arrays 8 --read-percent 80 --json
	holds stdout '(.iops | near(2500; 1e-9)) and .basis == "derived" and (.cpu_cores | near(2; 1e-9)) and (.latency_us | near(256e6 / 2500; 1e-9))'
}

two_cards() {
	quick_recipe 'repeats = 1' 'runtime = 500ms' >r.ini
	exact_fio
	printf '%s\n' '[enclosure other]' 'card = b' 'files = 2 x 1M' >>r.ini
	rigfit profile r.ini -o out
	rigfit validate -p out out --json
	holds stdout '.unseen == 1 and .points[2].chains == "1,1" and .points[2].iops == 2000 and .iops_mape < 6'
}

check "reproduces the paper's use case" use_case
check 'says why each architecture fails, and which limit to relax' limits
check 'a part-full enclosure ends the longest chain' part_full
check 'finds the cheapest build and the Pareto front' cheapest
check 'counts and searches a huge space' huge
check 'validate tests on points that the fit never saw' holdout
check 'derives mixes and latency' derived
check 'a second card is measured to test the profile, and is left out of its fit' two_cards
done_testing

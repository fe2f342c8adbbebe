#!/bin/bash
# Multi-dimensional RAID on paper. The talk's grid has 3+2 rows and 6+2 columns.
. "$(dirname "$0")/lib.sh"

the_talks_figures() {
	rigfit grid --shape 16+2x30+2 --trials 100 --json
	holds stdout '(.overhead | near(1 - 16 / 18 * 30 / 32; 1e-9)) and (.overhead * 100 | round) == 17 and
		.smallest_unsolvable == 9 and .write_cost == 9 and .repair_reads == 16'
	# Linear RAID and one try in each dimension solve M·D, and no more.
	holds stdout '[.schemes[] | {(.scheme): .smallest_unsolvable}] | add ==
		{grid: 9, layered: 9, one_try: 5, no_parity_of_parity: 5, linear: 5, raid6: 3, raid5: 2}'
	holds stdout '[.schemes[] | select(.cells == 576) | .parity_cells] | unique == [96]'
	rigfit grid --shape '4+2 × 4+2 X 4+2' --trials 10 --json
	holds stdout '.smallest_unsolvable == 27 and .cells == 216'
}

# 95 TiB at 30,000 cycles, under 32 GB/s of writes amplified 1.33 times, last 2.3 years.
endurance() {
	rigfit grid --shape 16+2x30+2 --trials 10 --flash-size 95T --pe-cycles 30K --write-rate 32250000000 \
		--amplification 1.33 --encode-rate 8062500000 --json
	holds stdout '(.lifetime_years * 10 | round) == 23 and .encode_cores == 4'
	rigfit grid --shape 2+2 --ssd-size 1T --pe-cycles 1000 --write-rate 1M --json
	holds stdout '.amplification == 2 and (.lifetime_years | near(2000 * 1048576 / 31557600; 1e-9)) and
		(.small_write_lifetime_years / .lifetime_years | near(2 / 3; 1e-9)) and .encode_cores > 0 and .repair_cores > 0'
}

the_talks_repairs() {
	talk=(grid --shape 3+2x6+2 --json)
	rigfit "${talk[@]}" --fail 2,5
	holds stdout '.repair | .solvable and .reads == 3 and (.steps | map(.line)) == ["*,5"]'
	# Both the row and the column of 2,5 have three failures, so another line must go first.
	rigfit "${talk[@]}" --fail 2,3-5 --fail 0-1,5
	holds stdout '.repair | .solvable and .steps[0].cells != ["2,5"] and any(.steps[1:][].cells[]; . == "2,5")'
	# Only row 0 can be fixed at first. That frees two columns, and they the other rows.
	rigfit "${talk[@]}" --fail 0,1-2 --fail 1-4,0 --fail 1-4,4 --fail 1-2,1 --fail 3-4,2
	holds stdout '.repair | .solvable and .failed == 14 and (.steps[0:3] | map(.line) | sort) == ["*,1", "*,2", "0,*"]'
	rigfit_exits 3 "${talk[@]}" --fail 0-2,3-5 --fail 4,0
	holds stdout '.repair | (.solvable | not) and (.lost | length) == 9 and .steps[0].cells == ["4,0"]'
}

lines_together() {
	local cells=() cell
	for cell in 0,1-3 1,2-4 2,0-1 2,3 3,0 3,2 3,4 4,0 5,1 6,0-1 6,4; do cells+=(--fail "$cell"); done
	rigfit grid --shape 6+2x3+2 "${cells[@]}" --trials 10 --json
	holds stdout '.repair | .solvable and .failed == 17 and any(.steps[]; .line == "all")'
	rigfit_exits 3 grid --shape 40+1x40+1 --fail 0-39,0-39 --trials 1
	has stderr 'too many to solve together'
}

drives_and_enclosures() {
	rigfit grid --shape 4+1x3+2 --fail-enclosures 1,3 --fail-drives 0 -o page.html
	has stdout '11 failed cells can be repaired'
	has page.html 'class="cells"'
	rigfit_exits 3 grid --shape 4+1x3+2 --fail-enclosures 1,3 --fail-drives 0-1
	has stdout '  0  X  X  .  X  +'
	rigfit grid --shape 16+2x30+2 --inside-drive 1 --fail-drives 4,9 --fail 0-1,20 --json
	holds stdout '.drives == 32 and .repair.failed == 38 and .schemes[0].smallest_unsolvable == 3'
}

simulation() {
	for seed in 1 1 2; do
		rigfit grid --shape 8+1x8+1 --trials 300 --seed $seed --json
		cksum <stdout
	done >sums
	[ "$(uniq sums | wc -l)" = 2 ]
	holds stdout '.schemes[0].loss | .[2].chance == 0 and .[3].exact and (.[3].chance | near(36 * 36 / 1663740; 1e-9)) and
		(.[8] | (.exact | not) and .low < .chance and .chance < .high) and .[17].chance == 1'
}

iops() {
	rigfit grid --shape 2+1x2+1 --read-iops 100 --write-iops 100 --json
	holds stdout '.iops == 900 / 8'
}

bad_shapes() {
	refuses 'as in 16+2x30+2' grid --shape 16x30
	refuses 'as in 16+2x30+2' grid --shape 16+2x
	refuses 'at most 255 data cells' grid --shape 256+2
	refuses 'over the limit' grid --shape 200+2x200+2x200+2
	refuses 'from 0 to 7' grid --shape 3+2x6+2 --fail 2,8
	refuses 'must have 2 coordinates' grid --shape 3+2x6+2 --fail 2
	refuses 'from 0 to 1e-9' grid --shape 3+2 --unreadable-rate nan
	rigfit grid --shape 253+4
	has stderr 'beyond GF(2^8)'
	rigfit grid --shape 1+0
}

check "16+2 by 30+2 costs 17% and first fails at 9 cells" the_talks_figures
check "the talk's flash lasts 2.3 years" endurance
check "repairs the talk's patterns in its order" the_talks_repairs
check 'solves the lines together when each one stalls' lines_together
check 'fails whole drives and enclosures, and draws them' drives_and_enclosures
check 'is exact where it can be, and repeats by its seed where not' simulation
check 'prices a small write in IOPS' iops
check 'refuses shapes and cells that cannot be' bad_shapes
done_testing

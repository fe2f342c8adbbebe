#!/bin/bash
# RAID arithmetic, and its use in predict, explore and the report.
. "$(dirname "$0")/lib.sh"
PAPER=$ROOT/results/reference/paper.json

# gives IOPS LEVEL DISKS PERCENT [FLAG...]: on a drive that reads 90K and writes 30K.
gives() {
	rigfit raid --level "$2" --disks "$3" --read-percent "$4" --read-iops 90K --write-iops 30K --json "${@:5}"
	holds stdout ".iops | near($1; 1e-9)"
}

summary_table() {
	gives '5 * 90000' 0 5 100
	gives '5 * 30000' 0 5 0
	gives '2 * 90000' 1 2 100
	gives 30000 1 2 0
	gives '4 * 90000' 10 4 100
	gives '2 * 30000' 10 4 0
	gives '4 * 30000' RAID-10 8 0
	gives '8 * 90000' 5 8 100
	gives '3 * 30000 / (2 + 30000 / 90000)' 5 3 0
	gives '4 * 30000 / (2 + 2 * 30000 / 90000)' 5 4 0
	gives '8 * 30000 / (2 + 2 * 30000 / 90000)' 5 8 0
	holds stdout '.formula == "paper" and .basis == "assumed"'
}

method_two() {
	gives 41000 5 3 0 --method 2 --mixed-iops 41000
	gives 41000 5 3 0 --method 2 --mixed-iops 33=41000 --mixed-iops 50=1
	gives '8 * 41000 / 4' 5 8 0 --method 2 --mixed-iops 50=41K
	gives 90000 5 8 0 --mixed-iops 41000
	rigfit raid --level 5 --disks 8 --method 2 --mixed-iops 41000 --json
	holds stdout '.iops == 82000'
	refuses 'at 33% reads' raid --level 5 --disks 3 --method 2 --read-iops 9 --write-iops 3
}

stripes_and_bandwidth() {
	gives 90000 5 8 0 --pattern partial-stripe
	gives '7 * 30000' 5 8 0 --pattern full-stripe
	gives '6 * 30000' 6 8 0 --pattern full-stripe
	rigfit raid --level 5 --disks 4 --write-bandwidth 500M/s --pattern full-stripe --json
	holds stdout '.bytes_per_s == 3 * 500 * 1048576 and .iops == null'
	gives '4 * 100 * 16' 0 4 100 --read-bandwidth 100M --block-size 64k
	# The other paper's 512 dies, each of 10,000 reads of 32K a second.
	rigfit raid --level 0 --disks 512 --read-iops 10K --block-size 32k --json
	holds stdout '(.iops | near(5e6; 0.05)) and (.bytes_per_s | near(160e9; 0.05))'
}

engine() {
	gives 1e6 0 24 100 --engine vroc
	holds stdout '.limited_by == "engine"'
	gives 1.4e6 0 24 100 --engine vroc --volumes 2
	gives 720000 0 4 100 --engine vroc --volumes 2
	gives 600000 0 4 100 --engine-iops 200K --volumes 3
	gives 500000 0 4 100 --engine-iops 200K --volumes 3 --engine-total-iops 500K
}

ours() {
	gives '8 / (3 / 90000 + 3 / 30000)' 6 8 0
	gives '4 / (1 / 90000 + 3 / 30000)' 6 4 0
	gives '8 / ((0.7 + 0.3 * 2) / 90000 + 0.3 * 2 / 30000)' 5 8 70
	holds stdout '.formula == "ours"'
	# A degraded RAID-5 reads at half its rate (Muntz and Lui).
	gives '8 * 90000 / 2' 5 8 100 --degraded
	# Of 8 writes, 6 are as ever. Where the block or its parity is lost, md reads the 6 others.
	gives '7 / ((6 * 2 + 6 + 6) / 8 / 90000 + (6 * 2 + 1 + 1) / 8 / 30000)' 5 8 0 --degraded
	gives 90000 1 2 100 --degraded
	gives '4 * 90000' 10 8 100 --degraded
	gives '6 * 90000 / (6 / 8 + 2 / 8 * 6)' 6 8 100 --failed 2
	gives '7 * 90000 / (7 / 8 + 1 / 8 * 7)' 6 8 100 --degraded
	# Of 8 writes, 5 are as ever, and 3 lack the block or a parity: 5 reads and 2 writes.
	# A drive that is not beside the failed one is the busiest. In the 8 stripes of a rotation, with 6 writes each:
	# in 2 a parity is lost, and it does 5 reads and 1 write; in 2 it has parity, 5 and 6; in 4 it has data, 2 and 1.
	gives '48 / ((2 * 5 + 2 * 5 + 4 * 2) / 90000 + (2 * 1 + 2 * 6 + 4 * 1) / 30000)' 6 8 0 --degraded
	holds stdout '(.drive_reads | near((5 * 3 + 3 * 5) / 8; 1e-9)) and (.drive_writes | near((5 * 3 + 3 * 2) / 8; 1e-9))'
	# Linux 6.1 counted 1,863, 1,875 and 1,838 operations on the three busiest drives, for 1,604 writes.
	rigfit raid --level 6 --disks 6 --degraded --read-percent 0 --read-iops 100 --write-iops 100 --json
	holds stdout '.iops | near(100 * 1604 / ((1863 + 1875 + 1838) / 3); 0.02)'
}

bad_questions() {
	refuses 'RAID-6 needs at least 4' raid --level 6 --disks 3 --read-iops 1
	refuses 'has lost its data' raid --level 0 --disks 3 --read-iops 1 --degraded
	refuses 'is not a level' raid --level 7 --disks 3
	refuses '--read-iops: must be above 0' raid --level 5 --disks 3 --read-iops 0
	refuses 'give their --read-iops and --write-iops' raid --level 5 --disks 3 --write-iops 5
	refuses '--read-percent' raid --level 5 --disks 3 --read-iops 5 --read-percent 101
}

drive_profile() {
	made_results drive <<<'1 1 0 1 1'
	jq '.rig += {level: "none", disks_per_array: 1, storage: "disks"} | .points[0] as $p |
		[["r", {rw: "randread"}, 90000], ["w", {rw: "randwrite"}, 30000],
		 ["m", {rw: "randrw", rwmixread: "50"}, 41000]] as $rows |
		.workloads = ($rows | map({(.[0]): {options: (.[1] + {bs: "8k"})}}) | add) |
		.points = ($rows | map($p + {id: .[0], workload: .[0], iops: .[2]}))' drive/results.json >all
	mv all drive/results.json
	rigfit fit drive -o drive.json
}

from_a_profile() {
	drive_profile
	rigfit raid --level 5 --disks 8 --drive drive.json --json
	holds stdout '(.iops | near(90000; 1e-9)) and .basis == "derived" and (.bytes_per_s | near(90000 * 8192; 1e-9))'
	rigfit raid --level 5 --disks 8 --drive drive.json --method 2 --json
	holds stdout '.iops | near(82000; 1e-9)'
	refuses 'workloads of 8 KiB' raid --level 5 --disks 8 --drive drive.json --block-size 4k
	refuses 'no measurement of a sequential' raid --level 5 --disks 8 --drive drive.json --pattern full-stripe
}

# 3-drive RAID-5 arrays of those drives, behind a card of 450K drive operations.
lab() {
	for n in 1 2 3 4 5 6 7 8; do
		echo "$n 1 0 $((n * 38571 < 150000 ? n * 38571 : 150000)) 1"
	done | made_results lab
	rigfit fit lab -o lab.json
	drive_profile
}

ceiling() {
	lab
	refuses 'give --measured-level' report lab --drive drive.json
	rigfit report lab --drive drive.json --measured-level 5 --json
	holds stdout '.ceilings.w | (.array_iops | near(270000 / 7; 1e-9)) and (.efficiency_percent | near(48.61; 1e-3))'
	has lab/report.html '100.0% of it at 1 array, and 48.6% at 8 arrays'
}

other_arrays() {
	lab
	other=(predict -p lab.json --measured-level 5 --drive drive.json --json)
	rigfit "${other[@]}" --level 10 --disks 4 --arrays 1
	holds stdout '(.iops | near(60000; 0.03)) and .extrapolated and .basis == "extrapolated"'
	rigfit "${other[@]}" --level 10 --disks 4 --chains 1
	holds stdout '.arrays == 6 and (.iops | near(450000 / 2; 0.03))'
	rigfit "${other[@]}" --level 6 --disks 24 --arrays 1
	holds stdout '.iops | near(450000 / 6; 0.03)'
	rigfit "${other[@]}" --level 5 --arrays 2
	holds stdout '.extrapolated | not'
	refuses 'does not fit an enclosure of 24' "${other[@]}" --disks 25 --arrays 1
	rigfit explore -p "$PAPER" --ssds 240 --slots 3 --level 6 --disks 12 --json
	holds stdout '.arrays == 20 and .usable_bytes == 200 * 1.9e12 and .best.basis.randwrite == "extrapolated" and
		(.best.iops.randwrite | near(350784 / 2; 1e-6))'
}

protection() {
	rigfit explore -p "$PAPER" --ssds 240 --slots 3 --pe-cycles 10000 --unreadable-rate 0 --failure-rate 1 \
		--rebuild-time 1d --json -o e.html
	# The busiest array is in a chain of three, and each of its writes is two of 8 KiB.
	holds stdout '.best.protection | (.yearly_loss | near(80 * 6 * 1e-4 / 365.25; 1e-3)) and .share_behind_a_card == 0.4 and
		(.lifetime_years | near(3 * 1.9e12 * 1e4 / (125280 / 24 * 2 * 8192) / 31557600; 1e-6))'
	holds stdout '.baseline.protection.share_behind_a_card == 1'
	has e.html 'Their protection and lifetime'
}

check "gives the paper's summary table" summary_table
check 'method 2 uses the mix that the drives see' method_two
check 'works out partial and full stripes, and bandwidth' stripes_and_bandwidth
check "holds one volume, and all, to the engine's limits" engine
check 'works out RAID-6, mixes and degraded arrays' ours
check 'refuses an array that cannot be, or a drive that it does not know' bad_questions
check "takes the drive from a bare drive's profile" from_a_profile
check 'the report gives the efficiency against the ceiling' ceiling
check "another level follows the arithmetic up to the card's limit" other_arrays
check 'explore shows protection and lifetime' protection
done_testing

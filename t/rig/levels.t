#!/bin/bash
# Real md arrays of each level beside the arithmetic, with only the disks throttled.
. "$(dirname "$0")/../lib.sh"
. "$(dirname "$0")/lib.sh"

# level_recipe LEVEL DISKS [ARRAYS]
level_recipe() {
	printf '%s\n' '[array]' "level = $1" "disks = $2" '[prepare]' 'purge = zero' '[enclosure a]'
	echo "disks = $(seq -f /dev/disk/by-id/scsi-a-%g $(($2 * ${3:-1})) | xargs)"
	printf '%s\n' '[sweep]' 'idle = 1s' 'probes = no' 'repeats = 1' "runtime = ${RUNTIME:-15s}" 'ramp = 3s'
	for rw in ${WORKLOADS:-randread randwrite randrw}; do
		printf '%s\n' "[workload $rw]" "rw = $rw" 'bs = 4k' "iodepth = $((16 * $2))" 'norandommap = 1'
	done
}

each_level() {
	rig_need
	DISK_SIZE=128M rig_enclosure a 6 100
	arrays=(0:4 1:2 10:4 5:3 5:6 6:4 6:6)
	for array in none:1 "${arrays[@]}"; do
		level_recipe "${array%:*}" "${array#*:}" >"$array.ini"
	done
	rig_run <<-'GUEST'
		for recipe in *.ini; do rigfit run "$recipe" -o "${recipe%.ini}" --destroy-data; done
	GUEST
	rigfit fit none:1 -o drive.json
	for array in "${arrays[@]}"; do
		for load in randread:100 randwrite:0 randrw:50; do
			rigfit raid --level "${array%:*}" --disks "${array#*:}" --drive drive.json \
				--read-percent "${load#*:}" --json
			jq -c --slurpfile raid stdout --arg w "${load%:*}" '.points[] | select(.workload == $w) |
				{level: $raid[0].level, disks: $raid[0].disks, workload, measured: (.iops | round),
				 raid: ($raid[0].iops | round)}' "$array/results.json"
		done
	done | tee rows
	jq -s . rows >table.json
	holds table.json 'length == 21 and all(.raid as $raid | .measured | near($raid; 0.1))'
}

# A run refuses a degraded array, so fio measures these alone. A row is level:disks:failed.
degraded() {
	rig_need
	DISK_SIZE=128M rig_enclosure a 6 100
	echo 1:2:1 10:4:1 5:3:1 5:6:1 6:4:1 6:6:1 6:5:2 6:6:2 >arrays
	level_recipe none 1 >drive.ini
	rig_run <<-'GUEST'
		rigfit run drive.ini -o drive --destroy-data
		for array in $(cat arrays); do
			IFS=: read -r level disks failed <<<"$array"
			mdadm --create /dev/md0 --run --assume-clean --bitmap=none --level="$level" \
				--raid-devices="$disks" $(yes missing | head -n "$failed") \
				$(seq -f /dev/disk/by-id/scsi-a-%g $((disks - failed)))
			for rw in randread randwrite randrw; do
				fio --name=$rw --filename=/dev/md0 --rw=$rw --bs=4k --iodepth=$((16 * disks)) \
					--ioengine=libaio --direct=1 --norandommap --time_based --runtime=15 \
					--ramp_time=3 --eta=never --output-format=json --output="$array-$rw.json"
			done
			mdadm --stop /dev/md0
		done
	GUEST
	rigfit fit drive -o drive.json
	for array in $(<arrays); do
		IFS=: read -r level disks failed <<<"$array"
		for load in randread:100 randwrite:0 randrw:50; do
			rigfit raid --level "$level" --disks "$disks" --failed "$failed" --drive drive.json \
				--read-percent "${load#*:}" --json
			jq -c --slurpfile raid stdout --arg array "$array" '.jobs[0] | {$array, jobname,
				measured: (.read.iops + .write.iops | round), raid: ($raid[0].iops | round)}' \
				"$array-${load%:*}.json"
		done
	done | tee rows
	jq -s . rows >table.json
	holds table.json 'length == 24 and all(.raid as $raid | .measured | near($raid; 0.1))'
}

# The same twelve disks, behind a card that eight of them can fill.
another_level() {
	rig_need
	rig_card c 800
	DISK_SIZE=32M rig_enclosure a 12 100 c 1
	export WORKLOADS=randwrite RUNTIME=8s
	level_recipe 5 3 4 >5.ini
	level_recipe 10 4 3 >10.ini
	level_recipe 6 6 2 >6.ini
	rig_run <<-'GUEST'
		for level in 5 10 6; do rigfit run $level.ini -o $level --destroy-data; done
	GUEST
	rigfit fit 5 -o 5.json
	for array in 10:4:1 10:4:3 6:6:1 6:6:2; do
		IFS=: read -r level disks arrays <<<"$array"
		rigfit predict -p 5.json --level "$level" --disks "$disks" --arrays "$arrays" --json
		jq -c --slurpfile p stdout '.rig.level as $level | .points[] | select(.arrays == $p[0].arrays) |
			{$level, arrays, measured: (.iops | round), predicted: ($p[0].iops | round)}' "$level/results.json"
	done | tee rows
	jq -s . rows >table.json
	holds table.json 'length == 4 and all(.measured as $truth | .predicted | near($truth; 0.15))'
}

check 'md RAID 0, 1, 10, 5 and 6 come within 10% of the arithmetic' each_level
check 'degraded md arrays come within 10% of the arithmetic' degraded
check 'a RAID-5 profile predicts RAID-10 and RAID-6 behind the same card' another_level
done_testing

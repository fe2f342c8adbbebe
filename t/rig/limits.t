#!/bin/bash
# The limits model on real md: a lab of four RAID-5 arrays, and a card that its sweep does not fill.
. "$(dirname "$0")/../lib.sh"
. "$(dirname "$0")/lib.sh"

# A request takes 2 of the card's 2,000 tokens a second in the chassis, and 3 in the DAE. A disk does
# 400 operations of up to 4 KiB. The lab's workloads are too large or too slow to fill the card.
foresees() {
	rig_need
	DISK_SIZE=8M DISK_OP_BYTES=4096
	rig_card a 2000
	rig_enclosure a0 24 400 a 2
	rig_enclosure a1 24 400 a 3
	{
		rig_recipe a0 a1 | sed '/^.workload/,$d; s/^disks = \/.*/&\nbays = 24/'
		printf '%s\n' '[workload reads]' 'rw = randread' 'bs = 32k' 'iodepth = 8' \
			'[workload writes]' 'rw = randwrite' 'bs = 32k' 'iodepth = 8' \
			'[workload paced-writes]' 'rw = randwrite' 'bs = 4k' 'iodepth = 8' 'rate_iops = 50' \
			'[sweep]' 'latency = no' 'idle = 1s' 'repeats = 1' 'runtime = 6s' 'ramp = 2s'
	} >common.ini
	{ cat common.ini && printf '%s\n' 'arrays = 1-2' 'probe_time = 70s'; } >lab.ini
	{ cat common.ini && printf '%s\n' 'arrays = 8' 'probes = no'; } >large.ini
	rig_run <<-'GUEST'
		rigfit run lab.ini -o lab --destroy-data
		rigfit run large.ini -o large --destroy-data
	GUEST
	[ -z "$KEEP" ] || cp -r lab large "$KEEP"
	rigfit fit lab
	rigfit validate -p lab large
	cat stdout
	rigfit validate -p lab large --json
	holds stdout '.points | all((.iops_error_percent | fabs) <= 5 and .bottleneck == "card")'
}

check 'predicts RAID-5 reads and writes on a full card within 5%' foresees
done_testing

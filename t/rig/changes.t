#!/bin/bash
# init, check and --refresh on the virtual rig, with QEMU's emulated cards.
. "$(dirname "$0")/../lib.sh"
. "$(dirname "$0")/lib.sh"

rack() {
	rig_unplug
	DISK_SIZE=8M rig_enclosure e 6 100
}

life_cycle() {
	rig_need
	rack
	DISK_SIZE=8M rig_disk system 0
	/sbin/mkfs.ext4 -q rig/system.img
	rig_run <<-'GUEST'
		rigfit init --quick -o lab.ini
		rigfit profile lab.ini -o first --destroy-data
		rigfit check -p first
		rigfit profile lab.ini --refresh first -o same --destroy-data
	GUEST
	grep -E 'Left out: sd. carries a signature .ext4' lab.ini
	holds first/profile.json '.workloads.randread.measured | map(.arrays) == [1, 2]'
	holds same/results.json '[.points[] | select(.carried_from == null) | .repeat] == [0, 0, 0, 0]'

	rack
	rig_arguments+=(-cpu Nehalem)
	rig_run <<-'GUEST'
		rigfit_exits 3 check -p first --json
		mv stdout cpu.json
		rigfit profile lab.ini --refresh first -o cpu --destroy-data
	GUEST
	holds cpu.json '.outdated == ["cpu_factor"]'
	holds cpu/results.json '[.points[] | select(.carried_from)] | length == 4'

	rack
	RIG_CONTROLLER=megasas-gen2 rig_run <<<'rigfit_exits 3 check -p first --json'
	holds stdout '.outdated == ["chassis_iops", "dae_degradation"] and (.changes | any(.after == "megaraid_sas"))'

	DISK_MODEL=NEWER-SSD rack
	rig_run <<-'GUEST'
		rigfit_exits 3 check -p first
		mv stdout model.txt
		rigfit profile lab.ini --refresh first -o newer --destroy-data
	GUEST
	has model.txt 'disk model (6 of them): VIRTUAL-SSD, now NEWER-SSD'
	holds newer/results.json '.points | length == 4 and all(.carried_from == null)'
}

limits() {
	rig_need
	DISK_SIZE=8M
	rig_card a 450
	rig_enclosure e 11 100 a 1
	rig_disk e-12 15 a 1
	{ rig_recipe e && printf '%s\n' 'repeats = 1' 'runtime = 5s' 'ramp = 3s'; } | sed 's/iodepth = 16/iodepth = 32/' >r.ini
	rig_run <<<'rigfit profile r.ini -o out --destroy-data; basename "$(disk e-12)" >slow'
	jq -r '.points[] | "\(.iops): \(.limit): \(.limit_evidence)"' out/results.json
	holds out/results.json '[.points[].limit] == ["the SSDs", "unknown", "the card", "one slow SSD"] and
		(.points[3].limit_evidence | startswith($slow + " "))' --arg slow "$(cat slow)"
	head -n 1 out/points/randread-n3-r1/samples.csv | grep -E 'core\.0\.softirq.*thread\.md[0-9]+_raid5\.cores.*degraded.*disk\.sd.\.busy'
	[ -z "$KEEP" ] || cp -r out "$KEEP"
}

check 'names the SSDs, the card and one throttled disk as limits' limits
check 'init, then check and --refresh after a new CPU, card and disk model' life_cycle
done_testing

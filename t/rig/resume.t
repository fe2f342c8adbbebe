#!/bin/bash
# Resuming on the virtual rig.
. "$(dirname "$0")/../lib.sh"
. "$(dirname "$0")/lib.sh"

small_rig() {
	rig_need
	DISK_SIZE=8M rig_enclosure chassis 6 0
	{ rig_recipe chassis && printf '%s\n' 'repeats = 2' 'runtime = 500ms' 'ramp = 0'; } >r.ini
}

each_point_once() {
	holds "$1" '([.points[].id] | sort) == ["randread-n1-r1", "randread-n1-r2", "randread-n2-r1", "randread-n2-r2"]
		and (.points | all(.invalid == null and .iops > 0))'
}

# Each of 20 runs is killed at a seeded moment of a whole run's time, and resumed to its end.
killed() {
	small_rig
	sed -i 's/purge = zero/precondition = 1/' r.ini
	rig_run <<-'GUEST'
		rigfit run r.ini -o warm --destroy-data
		start=${EPOCHREALTIME/./}
		rigfit run r.ini -o timed --destroy-data
		whole_ms=$(((${EPOCHREALTIME/./} - start) / 1000))
		RANDOM=2026
		for i in $(seq 20); do
			ms=$((whole_ms * (1000 * (i - 1) + RANDOM % 1000) / 20000))
			"$RIGFIT" run r.ini -o out$i --destroy-data >/dev/null 2>killed &
			sleep "$((ms / 1000)).$(printf %03d $((ms % 1000)))"
			kill -KILL $! || true
			wait $! || true
			echo "killed at $ms of $whole_ms ms, after: $(tail -n 1 killed)"
			cp out$i/results.json before$i.json 2>/dev/null || echo '{"points": []}' >before$i.json
			rigfit run r.ini -o out$i --destroy-data
			no_arrays_left
		done
	GUEST
	for i in $(seq 20); do
		each_point_once "out$i/results.json"
		holds "out$i/results.json" '.points[:$old[0].points | length] == $old[0].points' --slurpfile old "before$i.json"
	done
}

# The results are on the guest's own ext4, so what was not synced is lost with the guest.
powered_off() {
	small_rig
	sed -i 's/rw = randread/rw = randwrite/' r.ini
	truncate -s 32M results.img
	/sbin/mkfs.ext4 -q results.img
	results_disk=(-drive 'file=results.img,format=raw,if=virtio')
	rig_arguments+=("${results_disk[@]}")
	rig_start <<-'GUEST'
		mkdir /run/lab && mount -o commit=600 /dev/vda /run/lab
		"$RIGFIT" run r.ini -o /run/lab/out --destroy-data &
		during /run/lab/out/points/randread-n2-r2
		touch pull-the-plug
		wait
	GUEST
	PATIENCE=6000 eventually test -e pull-the-plug
	kill -KILL "$rig_pid"
	wait "$rig_pid" || true

	# The disks come back in another order, and the boot assembles the arrays under other names.
	rig_unplug
	for bay in 6 5 4 3 2 1; do
		rig_disk chassis-$bay 0
	done
	rig_arguments+=("${results_disk[@]}")
	rig_run <<-'GUEST'
		mkdir /run/lab && mount /dev/vda /run/lab
		mdadm --assemble /dev/md50 --config=none "$(disk chassis-4)" "$(disk chassis-5)" "$(disk chassis-6)"
		rigfit run r.ini -o /run/lab/out --destroy-data --json
		no_arrays_left
	GUEST
	has stderr 'resuming: 2 of 4 points are done'
	has stderr 'adopted 2 arrays'
	each_point_once stdout
}

cleans() {
	small_rig
	DISK_SIZE=8M rig_enclosure other 2 0
	rig_run <<-'GUEST'
		mdadm -q --create /dev/md9 --run --level=0 --raid-devices=2 "$(disk other-1)" "$(disk other-2)"
		"$RIGFIT" run r.ini -o out --destroy-data 2>interrupted &
		during out/points/randread-n2-r1
		rigfit_exits 2 run r.ini -o second --destroy-data
		has stderr 'is being measured by another rigfit'
		kill -INT $!
		wait $! || true
		has interrupted '"rigfit clean out" removes them'
		[ "$(grep -c ' : active' /proc/mdstat)" = 1 ]

		# Somebody takes one of the arrays over.
		mdadm -q --assemble /dev/md50 --config=none "$(disk chassis-4)" "$(disk chassis-5)" "$(disk chassis-6)"
		mkfs.ext4 -q /dev/md50
		refuses 'rigfit made md50, but it now carries a signature (ext4)' run r.ini -o out --destroy-data
		mdadm -q --stop /dev/md50
		rigfit_exits 1 clean out
		has stderr 'it now carries a signature (ext4)'
		taken=$(blkid -c /dev/null -t TYPE=ext4 -o device)
		wipefs -qa "$taken"
		rigfit clean out
		[ "$(blkid -c /dev/null -t TYPE=linux_raid_member -o device | sort)" = "$({ disk other-1 && disk other-2; } | sort)" ]
		has /proc/mdstat 'md9 : active'
	GUEST
}

dropped_out() {
	small_rig
	DISK_SIZE=8M rig_disk spare 0
	sed -i 's/level = 5/level = 0/; s/500ms/3s/; s/repeats = 2/repeats = 1/' r.ini
	rig_run <<-'GUEST'
		"$RIGFIT" run r.ini -o out --destroy-data 2>dropped &
		during out/points/randread-n2-r1
		sleep 1
		echo 1 >"/sys/block/$(basename "$(disk chassis-5)")/device/delete"
		wait $! || true
		cat dropped
		ln -sf "$(disk spare)" /dev/disk/by-id/scsi-chassis-5
		refuses 'it is not on this machine' run r.ini -o out --destroy-data
		rigfit run r.ini -o out --destroy-data --replace-disks --json
		no_arrays_left
	GUEST
	has dropped 'is invalid'
	holds stdout '[.points[].invalid != null] == [false, true, false] and (.rig.caveats | any(contains("was replaced by")))'
}

moved() {
	small_rig
	printf '%s\n' '[enclosure dae1]' 'pause = Move the SSDs to dae1' 'disks = /dev/disk/by-id/scsi-chassis-*' >>r.ini
	sed -i 's/repeats = 2/repeats = 1/' r.ini
	rig_run <<-'GUEST'
		rigfit_exits 3 profile r.ini -o out --destroy-data
		has stdout 'Move the SSDs to dae1'
		no_arrays_left
		rigfit_exits 3 profile r.ini -o out --destroy-data
		has stderr 'is cabled just as it was for "chassis"'
	GUEST
	rig_unplug
	rig_arguments+=(-device 'virtio-scsi-pci,id=scsi1')
	rig_bus=scsi1.0
	rig_enclosure chassis 6 0
	rig_run <<<'rigfit profile r.ini -o out --destroy-data; no_arrays_left'
	holds out/results.json '[.points[].id] == ["randread-n1-r1", "randread-n2-r1", "randread-alone1-n2-r1"]'
	holds out/profile.json '.workloads.randread.dae.basis == "derived"'
}

check 'SIGKILL at 20 seeded moments: each resume has every point once' killed
check 'a power cut loses no finished point' powered_off
check 'clean takes down its own arrays, and none that is foreign or taken over' cleans
check 'a disk that drops out spoils its point, and can be replaced' dropped_out
check 'stops for the SSDs to be moved, and sees whether they were' moved
done_testing

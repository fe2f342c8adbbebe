#!/bin/bash
# Sparse disks of a real size on the virtual rig, with udev running.
. "$(dirname "$0")/../lib.sh"
. "$(dirname "$0")/lib.sh"

large_rig() {
	rig_need
	truncate -s 4TB probe || skip 'the file system takes no file of 4 TB'
	# The kernel tests an Atari entry against the array's sectors modulo 2^32, which this size makes large.
	DISK_SIZE=4096GB rig_enclosure e 3 0
	{ rig_recipe e && printf '%s\n' 'repeats = 2' 'runtime = 3s' 'ramp = 0'; } |
		sed 's/purge = zero/purge = none/; s/^chunk.*/&\nsync = skip/; s/rw = randread/rw = randwrite/' >r.ini
}

# The shared case where it is at hand; or else an active entry with three letters for a name.
atari_sector() {
	cp "$SHARED/cases/disk-atari/sector0.bin" sector 2>/dev/null ||
		{ head -c 466 /dev/zero && printf '\001x7Q\0\0\020\0\0\020\0\0' && head -c 34 /dev/zero; } >sector
}

labels() {
	large_rig
	atari_sector
	rig_run <<-'GUEST'
		export LVM_SYSTEM_DIR=/run/lvm DM_DISABLE_UDEV=1
		members=("$(disk e-1)" "$(disk e-2)" "$(disk e-3)")
		mdadm -q --create /dev/md9 --run --level=5 --chunk=64 --raid-devices=3 --assume-clean --bitmap=none "${members[@]}"
		vgcreate -q old /dev/md9
		mdadm -q --stop /dev/md9
		mdadm -q --zero-superblock "${members[@]}"
		dd if="${members[0]}" bs=1M skip=129 count=1 status=none | grep -ac LABELONE
		start_udev

		# killed_with_atari DIR: leaves the array as a power cut and a reboot would.
		killed_with_atari() {
			"$RIGFIT" run r.ini -o "$1" --destroy-data 2>"$1.log" &
			during "$1/points/randread-n1-r2"
			kill -KILL $!
			wait $! || true
			md=/dev/$(sed -n 's/^\(md[0-9]*\) : active.*/\1/p' /proc/mdstat)
			[ -z "$(blkid -p "$md" || true)" ]
			dd if=sector of="$md" oflag=direct status=none
			udevadm settle
			mdadm -q --stop "$md"
			mdadm -q --assemble /dev/md50 --config=none "${members[@]}" || true
			udevadm settle
			head -c 512 "/dev/$(sed -n 's/^\(md[0-9]*\) : active.*/\1/p' /proc/mdstat)" | cmp - sector
			grep -E 'md[0-9]+p[0-9]' /proc/partitions
		}
		killed_with_atari resumed
		rigfit run r.ini -o resumed --destroy-data
		has stderr 'adopted 1 array'
		no_arrays_left
		killed_with_atari cleaned
		rigfit clean cleaned
		no_arrays_left
	GUEST
	holds resumed/results.json '[.points[].invalid] == [null, null]'
}

# Each slice's job file says where it began. A kill may cost the one in hand, and no other.
killed_in_the_preparation() {
	large_rig
	sed -i 's/purge = none/purge = discard\nprecondition = 1/' r.ini
	rig_run <<-'GUEST'
		start_udev
		rigfit run r.ini -o out --dry-run
		cat stdout
		for life in 1 2; do
			"$RIGFIT" run r.ini -o out --destroy-data 2>$life.log &
			PATIENCE=9000 eventually grep -qs '^offset=[1-9]' out/precondition/job.fio
			during out/precondition
			sleep 2
			kill -KILL $!
			wait $! || true
			mv out/precondition/job.fio $life.fio
			rm -r out/precondition
		done
		rigfit clean out
		no_arrays_left
	GUEST
	cat 1.log 2.log
	[ "$(grep -oE '^(trying|discarding|preconditioning): ?[a-z]|^(trying|discarding) ' 1.log | cut -c 1-3 | xargs)" = 'try dis pre' ]
	grep -E '^preconditioning: .* done .* left' 1.log
	has 2.log 'adopted 1 array'
	lacks 2.log discarding
	[ "$(grep ^offset= 1.fio)" = "$(grep ^offset= 2.fio)" ]
}

quick_rehearsal() {
	rig_need
	DISK_SIZE=4000787030016 rig_enclosure e 6 0
	rig_run <<-'GUEST'
		start_udev
		rigfit init --quick -o lab.ini
		SECONDS=0
		rigfit profile lab.ini -o out --destroy-data
		echo "rehearsed in $SECONDS s"
		no_arrays_left
	GUEST
	holds out/results.json '[.points[] | select(.invalid | not)] | length == 4'
	[ "$(du -sm rig | cut -f 1)" -lt 2000 ]
}

cannot_discard() {
	rig_need
	rig_enclosure e 3 0
	rig_recipe e | sed 's/purge = zero/purge = discard/; s/^bs = 8k/ioengine = io_uring\nhipri/' >r.ini
	rig_run <<-'GUEST'
		echo disabled | tee /sys/block/sdb/device/scsi_disk/*/provisioning_mode
		refuses 'hipri: array-0-1 cannot be polled' run r.ini --dry-run
	GUEST
	[ "$(grep -c 'cannot discard; set .prepare. purge to zero or none' stderr)" = 1 ]
}

check 'neither an Atari sector nor an old LVM label blocks resuming or clean' labels
check 'a kill in the middle of preconditioning loses one slice' killed_in_the_preparation
check 'init --quick rehearses on 4 TB disks without writing them through' quick_rehearsal
check 'the dry run names a disk that cannot discard, and polling through md' cannot_discard
done_testing

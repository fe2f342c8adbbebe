#!/bin/bash
# The short tests on the virtual rig: real md arrays, and disks in real use.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/rig/lib.sh"
RIG_TIMEOUT=400

refusals() {
	rig_need
	DISK_SIZE=16M
	for name in mounted parted swap member lvm ext4 gpt twice free-1 free-2 unlisted shadow inner; do
		rig_disk $name 0
	done
	DISK_IS=twice rig_disk twice-again 0
	DISK_IS=shadow rig_disk shadow-again 0
	{
		printf '%s\n' '[array]' 'level = 1' 'disks = 2' '[prepare]' 'purge = zero' '[workload w]' 'rw = write' '[enclosure e]'
		printf 'disks = /dev/disk/by-id/scsi-%s\n' 'free-*' mounted parted swap member lvm ext4 gpt twice twice-again shadow
		echo 'disks = /dev/dm-0 /run/inner1'
	} >r.ini
	rig_run <<-'GUEST'
		mkdir /run/a /run/b
		mkfs.ext4 -q "$(disk mounted)" && mount -o ro "$(disk mounted)" /run/a
		echo , | sfdisk -q "$(disk parted)"
		mkfs.ext4 -q "$(disk parted)1" && mount -o ro "$(disk parted)1" /run/b
		mkswap -q "$(disk swap)" && swapon "$(disk swap)"
		mdadm -q --create /dev/md9 --run --level=1 --raid-devices=2 --metadata=1.2 "$(disk member)" missing
		mdadm -q --stop /dev/md9
		export LVM_SYSTEM_DIR=/run/lvm DM_DISABLE_UDEV=1
		vgcreate -q vg "$(disk lvm)" && lvcreate -q -Z n -L 8M -n data vg
		mkfs.ext4 -q "$(disk ext4)"
		echo 'label: gpt' | sfdisk -q "$(disk gpt)"
		mdadm -q --create /dev/md8 --run --level=1 --raid-devices=2 --metadata=1.2 "$(disk shadow-again)" missing
		mdadm -q --create /dev/md7 --run --level=1 --raid-devices=2 --metadata=1.0 "$(disk inner)" missing
		mdadm -q --stop /dev/md7
		echo ,4M | sfdisk -q --wipe never --force "$(disk inner)"
		ln -s "$(disk inner)1" /run/inner1
		sync
		cp --sparse=always -t /run rig/*.img

		rigfit_exits 2 run r.ini -o out --destroy-data
		for image in rig/*.img; do cmp "$image" "/run/${image##*/}"; done
	GUEST
	has stderr 'r.ini:10: refused: /dev/disk/by-id/scsi-mounted is mounted on /run/a'
	grep -E 'scsi-parted .*has the partition sd.1, which is mounted on /run/b' stderr
	has stderr 'scsi-swap is swap'
	has stderr 'scsi-member carries a signature (linux_raid_member)'
	has stderr 'scsi-lvm is held by dm-0 (LVM)'
	has stderr 'scsi-ext4 carries a signature (ext4)'
	has stderr 'scsi-gpt carries a partition table (gpt)'
	has stderr 'scsi-twice-again is the same disk as /dev/disk/by-id/scsi-twice on line 17'
	grep -E 'scsi-shadow .*is also /dev/sd., which is held by md8' stderr
	has stderr '/dev/dm-0 is an LVM volume'
	grep -E 'inner1 is on /dev/sd., which carries a signature .linux_raid_member' stderr
	has stderr '11 devices refused'
	[ ! -e out ]
}

# A member fails in the second point; the resumed run is killed, and the third carries on.
survives() {
	rig_need
	rig_enclosure chassis 7 100
	{ rig_recipe chassis && printf '%s\n' 'repeats = 1' 'runtime = 4s' 'ramp = 1s'; } |
		sed '/^chunk/a group_thread_cnt = 1\nstripe_cache_size = 64' >r.ini
	rig_run <<-'GUEST'
		"$RIGFIT" run r.ini -o out --destroy-data 2>failed &
		during out/points/randread-n2-r1
		echo faulty >"$(echo /sys/block/md*/md/dev-"$(basename "$(disk chassis-5)")")/state"
		wait $! || echo "exit $?" >>failed

		"$RIGFIT" run r.ini -o out --destroy-data 2>killed &
		during out/points/randread-n2-r1
		kill -KILL $!
		wait $! || true
		rigfit profile r.ini -o out --destroy-data
		no_arrays_left
	GUEST
	has failed '1 disk left over'
	grep -E 'randread-n2-r1-invalid1 is invalid: md[0-9]+ of array-0-2 is degraded: its member sd. failed' failed
	has failed 'exit 1'
	has stderr 'adopted 2 arrays'
	holds out/results.json '[.points[] | [.id, .invalid != null]] ==
		[["randread-n1-r1", false], ["randread-n2-r1-invalid1", true], ["randread-n2-r1", false]]'
	holds out/results.json '.enclosures[0].arrays | all(.settings | .level == "raid5" and .chunk_size == "65536" and
		.group_thread_cnt == "1" and .stripe_cache_size == "64")'
	holds out/profile.json '.workloads.randread.measured | map(.repeats) == [1, 1]'
	cmp -n 33554432 rig/chassis-7.img /dev/zero
	reports out/points/* | holds - 'all(.[].rows[].options; .iodepth == "16" and .rate_iops == null)'
	held_to out 300 0.15
}

check 'refuses every disk that is in use, and changes no byte on any' refusals
check 'a failed member makes its point invalid, and a killed run resumes' survives
done_testing

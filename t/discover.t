#!/bin/bash
# discover and init, on made-up machines and on real captures.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/sysroot.sh"

discover() {
	rigfit discover --sysroot root --json
}

# where NAME=DEPTH,POSITION...
where() {
	local case
	for case; do
		holds stdout "[.disks[] | select(.name == \"${case%=*}\") | .expander_depth, .position] == [${case#*=}]"
	done
}

need_shared() {
	[ -e "$SHARED/data/$1" ] || skip "the public data is not in $SHARED"
}

chain() {
	daisy_chain
	discover
	where sda=1,0 sdaa=2,1 sdbd=3,2
	holds stdout '.enclosures | map(.bays) == [24, 24, 24] and map(.model)[2] == "ACME JBOD24" and .[2].upstream == .[1].id'
	holds stdout '.cards[0] | .kind == "sas" and .driver == "mpt3sas" and .firmware == "16.00.00.00" and .phys == 4 and
		.ports[0].width == 4 and .ports[0].lane_gbit == 12 and .link.width == 4 and .link.max_width == 8 and .numa_node == 1'
	holds stdout '.disks[0] | .model == "SSD 1" and .scheduler == "none" and .bytes == 1920383410176 and .bay == 9'
	holds stdout '.cpu | .model == "Made-up CPU" and .threads == 2 and .governor == "performance"'
	rigfit discover --sysroot root
	has stdout 'PCIe 8 GT/s x4 (could do 8 GT/s x8)'
	grep -E 'sdbd +SSD 1 +2 ' stdout
}

# The second card's cable enters the chain at its far end.
dual_paths() {
	hba 1
	expander "$node" && disks "$node" 1 sd a
	expander "$node" && disks "$node" 2 sd b
	hba 2
	expander "$node" && disks "$node" 2 sdx b
	expander "$node" && disks "$node" 1 sdx a
	mkdir root/sys/block/sdxa/holders && touch root/sys/block/sdxa/holders/dm-0
	put sys/block/dm-0/dm uuid=mpath-3501a
	discover
	holds stdout '[.disks[] | [.paths, .position, .uses]] == [[["sda", "sdxa"], 0, ["is held by dm-0 (multipath)"]], [["sdb", "sdxb"], 0, []]]'
}

nested() {
	hba 1
	expander "$node" && top=$node
	expander "$top" && disks "$node" 1 sd a
	expander "$top" && disks "$node" 1 sd b
	expander "$top" && disks "$node" 2 sd c
	# Whether this expander is an enclosure of its own cannot be told.
	expander "$node" && expander "$node" && disks "$node" 3 sd d
	hba 2
	expander "$node" && disks "$node" 0 sd e
	expander "$node" && disks "$node" 0 sd f
	discover
	where sda=2,0 sdb=2,0 sdc=2,1 sdd=4,null sde=1,0 sdf=2,null
}

raid_card() {
	pci 1 0x010400 megaraid_sas
	block "$card/host0/target0:0:8/0:0:8:0" sda 51
	discover
	where sda=null,null
	holds stdout '.cards[0] | .kind == "raid" and .firmware == null'
	rigfit init --sysroot root
	has stdout 'does not show this position'
}

nvme() {
	for n in 1 2; do
		pci $n 0x010802 nvme
		put "$card/nvme/nvme$n" 'model=Fast 1   ' firmware_rev=F1
	done
	put "${card//2/1}/nvme/nvme1/nvme1n1" size=8192000 wwid=eui.01
	link "${card//2/1}/nvme/nvme1/nvme1n1/device" "${card//2/1}/nvme/nvme1"
	# Under native multipath the namespace hangs on its subsystem, and its path is hidden.
	put "$card/nvme/nvme2/nvme2c2n1" hidden=1
	subsystem=sys/devices/virtual/nvme-subsystem/nvme-subsys2
	put $subsystem/nvme2n1 size=8192000 wwid=eui.02
	link $subsystem/nvme2 "$card/nvme/nvme2"
	link sys/block/nvme2n1 $subsystem/nvme2n1
	link sys/block/nvme2c2n1 "$card/nvme/nvme2/nvme2c2n1"
	discover
	holds stdout '[.disks[] | [.name, .card, .position]] == [["nvme1n1", "0000:01:00.0", 0], ["nvme2n1", "0000:02:00.0", 0]]'
	holds stdout '.disks[0].model == "Fast 1" and .cards[1].firmware == "F1"'
	rigfit init --sysroot root --json
	holds stdout '(.disks | length) == 2 and (.recipe | contains("level = none"))'
}

init_recipe() {
	daisy_chain
	put sys/block/sda/sda1 dev=8:250 start=2048
	put proc/self 'mountinfo=20 1 8:250 / /home rw - ext4 /dev/sda1 rw'
	put run/udev/data "b$(cat root/sys/block/sdab/dev)=E:ID_FS_TYPE=zfs_member"
	hba 2
	expander "$node" && disks "$node" 4 sdz a
	rigfit init --sysroot root -o lab.ini
	has lab.ini '# Left out: sda has the partition sda1, which is mounted on /home'
	has lab.ini '# Left out: sdab carries a signature (zfs_member)'
	has lab.ini '# disks = /dev/disk/by-id/wwn-0x504a'
	[ "$(sed -n 's/^\[enclosure \(.*\)\]/\1/p; s/^disks = .*wwn-0x50\(..\).*/\1/p' lab.ini | xargs)" = 'chassis 1d 1c 1b dae1 2d 2c 2a dae2 3d 3c 3b 3a' ]
	rigfit run lab.ini --dry-run --json
	holds stdout '[.points[].enclosures] | max == 3'
	refuses 'exists already' init --sysroot root -o lab.ini
}

# A third of the files at a time, until each has been removed, garbled or made a pipe.
damage() {
	daisy_chain
	cp -a root whole
	discover
	mv stdout whole.json
	echo garbled >"root/$card/current_link_width"
	discover
	holds stdout '. == ($whole[0] | .cards[0].link.width = null)' --slurpfile whole whole.json
	for round in 0 1 2; do
		rm -rf root && cp -a whole root
		i=$round
		while read -r file; do
			case $((i++ % 9)) in
			0) rm "$file" ;;
			3) printf '\xff\x00-1e999 [%%s' >"$file" ;;
			6) rm "$file" && mkfifo "$file" ;;
			esac
		done < <(find root -type f -not -path '*Slot*' | sort)
		discover
		holds stdout '.disks | length == 12'
		rigfit discover --sysroot root
		rigfit init --sysroot root
	done
	mkdir empty
	rigfit discover --sysroot empty --json
	holds stdout '.disks == [] and .cards == []'
}

capture() {
	daisy_chain
	put proc/self 'mountinfo=20 1 0:30 / /home rw - btrfs /dev/sdb rw'
	rigfit discover --sysroot root --json --capture made.tar.gz
	mv stdout before.json
	mkdir made live
	tar -xzf made.tar.gz -C made
	rigfit discover --sysroot made --json
	cmp before.json stdout

	rigfit discover --json --capture live.tar.gz
	mv stdout live.json
	tar -xzf live.tar.gz -C live
	rigfit discover --sysroot live --json
	holds stdout 'def hardware: [.kernel, .cpu.threads, .cards, (.disks | map([.name, .id, .card, .bytes]))];
		hardware == ($live[0] | hardware)' --slurpfile live live.json
}

# A row is: file, then name:level:members:flags for each array; d is degraded and s syncing.
arrays_of() {
	discover
	jq -r '[.arrays[] | "\(.name):\(.level):\(.members | join(",")):\(if .degraded then "d" else "" end)\(if .syncing then "s" else "" end)"] | join(" ")' stdout
}

own_mdstat() {
	put proc $'mdstat=md3 : inactive sdq[0](S)\n  10 blocks super 1.2\nmd2 : active (auto-read-only) raid1 sda[0] sdb[1]
		9 blocks [2/2] [UU]\n\tresync=PENDING\nmd1 : broken raid0 sdc[0] sdd[1]\nmd0 : active raid5 sde[3](F) sdf[0] sdg[1]\n  9 blocks [3/2] [UU_]'
	[ "$(arrays_of)" = 'md3:null:sdq: md2:raid1:sda,sdb:s md1:raid0:sdc,sdd:d md0:raid5:sde,sdf,sdg:d' ]
}

real_mdstat() {
	need_shared mdstat
	mkdir -p root/proc
	files=0
	while read -r file wanted; do
		cat "$SHARED/data/mdstat/$file" >root/proc/mdstat
		diff <(arrays_of) <(echo "$wanted")
		files=$((files + 1))
	done <<-ROWS
		issue164 md1:raid1:sdc1,sdh1,sdg1,sdf1,sde1,sdd1: md0:raid1:sda1,sdb1:
		issue34 md127:raid1:sda,sdb: md0:container:sda,sdb:
		issue34_2 md126:raid1:sdb,sdc: md127:container:sdb,sdc:
		issue64 md2:raid1:sdc3,sdd3: md1:raid1:sdc2,sdd2: md0:raid1:sdc1,sdd1:
		mdstat-centos6.2 md4:raid1:sda6,sdb6: md3:raid1:sda5,sdb5: md0:raid1:sda3,sdb3: md1:raid0:sdb2,sda2: md2:raid1:sdb1,sda1:
		mdstat-failed md0:raid5:sdc1,sdb1,sdd1:d
		mdstat-linear md1:raid1:sdc1,sdd1: md0:linear:sdf2,sde6:
		mdstat-none
		mdstat-raid0 md2:raid0:dm-15,dm-14:
		mdstat-readd md0:raid6:sdc1,sdb1,sdf1,sde1,sdg1,sdd1:ds
		mdstat-rebuilt md0:raid6:sdb1,sdf1,sde1,sdg1,sdd1:d
		mdstat-resync md0:raid1:sda1,sdb1: md2:raid1:sdc1,sdd1:s md1:raid1:sda2,sdb2:s
		pr185_0 md1:raid5:sdh,sdg,sdj,sde,sdk,sdd:
		pr185_1 md1:raid5:sdh,sdg,sdj,sde,sdk,sdd: md2:raid5:sda,sdb,sdc,sdf,sdi,sdl,sdm:
		pr24 md2:raid1:sdb3,sda3:s md1:raid1:sda2,sdb2: md0:raid1:sda1,sdb1:
		pr28_0 md1:raid1:sda2,sdb2: md0:raid1:sda1,sdb1:ds
		pr28_1 md1:raid1:sdb2:d md0:raid1:sda1,sdb1:ds
		pr28_2 md1:raid1:sda2,sdb2:ds md0:raid1:sda1,sdb1:ds
		pr77 md1:raid1:sda2,sdb2:s md0:raid1:sda1,sdb1:s
		recovery md0:raid6:sde1,sdf1,sdb1,sdg1,sdd1,sdc:ds
		reshape md0:raid6:sde1,sdf1,sdb1,sdg1,sdd1,sdc:ds
	ROWS
	[ $files = "$(find "$SHARED/data/mdstat" -type f | wc -l)" ]
}

real_sysfs() {
	need_shared sysfs
	mkdir root
	tar -xzf "$SHARED/data/sysfs/sas-and-md.tar.gz" -C root
	discover
	holds stdout '.cards | length == 1 and (.[0] | .host == "host11" and .model == "HBA 9400-8i8e" and .firmware == "03.00.04.00" and
		[.ports[] | [.attached, .width]] == [["expander-11:0", 4], ["expander-11:1", 4], ["end_device-11:2", 1]])'
	holds stdout '[.disks[] | select(.card) | [.name, .expander, .bay]] ==
		[["sdv", "expander-11:0", 58], ["sdw", "expander-11:0", 23], ["sdx", "expander-11:0", 57], ["sdp", null, 0]]'
	where sdv=1,0 sdp=0,0 sda=null,null
	holds stdout '.arrays[] | select(.name == "md5") | .level == "raid5" and .degraded and (.members | length == 4)'
}

numa() {
	mkdir -p root
	HWLOC_XMLFILE=$1 discover
	[ "$(jq -r '[.cards[] | "\(.address[5:])=\(.numa_node)"] | sort | join(" ")' stdout)" = "$2" ]
}

real_hwloc() {
	need_shared hwloc
	numa "$SHARED"/data/hwloc/24*.xml '00:1f.2=0 00:1f.5=0'
	numa "$SHARED"/data/hwloc/32*.xml '00:1f.2=0 04:00.0=0'
	numa "$SHARED"/data/hwloc/96*.xml '00:1f.2=0 04:00.0=0 34:00.0=1 64:00.0=2 94:00.0=3'
}

newer_hwloc() {
	rigfit discover --capture live.tar.gz
	tar -xzOf live.tar.gz hwloc.xml | sed 's/<topology version="2.0"/<topology version="3.0"/' >new.xml
	mkdir root
	HWLOC_XMLFILE=new.xml discover
	holds stdout ".cpu.threads == $(getconf _NPROCESSORS_ONLN)"
	card() {
		echo "<object type=\"PCIDev\" pci_busid=\"0000:fe:00.0\" pci_type=\"$1 [0000:0000] 00\" pci_link_speed=\"0\"><info name=\"PCIDevice\" value=\"$2\"/></object>"
	}
	sed -i "0,/<object type=\"PCIDev\"/s||$(card '0207 [15b3:1013]' network)$(card '0107 [1000:00ac]' storage)&|" new.xml
	if grep -q storage new.xml; then
		HWLOC_XMLFILE=new.xml discover
		holds stdout '[.cards[] | select(.address == "0000:fe:00.0").model] == ["storage"]'
	fi
	echo broken >new.xml
	HWLOC_XMLFILE=new.xml discover
	has stderr 'new.xml is not a topology'
}

check 'a three-deep daisy chain' chain
check 'two paths are one disk, and a use of either counts' dual_paths
check 'nested expanders are one enclosure, and doubt is unknown' nested
check 'a RAID card hides positions' raid_card
check 'NVMe, with and without native multipath' nvme
check 'init lists free disks by enclosure and bay, and says why it left others out' init_recipe
check 'a missing or garbled file costs its own field' damage
check 'a capture reads as the machine did' capture
check 'inactive, pending, broken and degraded arrays' own_mdstat
check "users' mdstat files" real_mdstat
check 'a real SAS capture' real_sysfs
check "real servers' cards get their NUMA nodes" real_hwloc
check "hwloc 3's files load, and a broken one is a warning" newer_hwloc
done_testing

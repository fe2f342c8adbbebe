#!/bin/bash
# Links, positions, identities and load on machines that are easy to misread.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/sysroot.sh"

discover() {
	rigfit discover --sysroot root --json
}

# counts MB_PER_S DISK...: one second in which each disk read so much, and the CPU did little.
counts() {
	local disk
	mkdir -p root/proc
	for disk in "${@:2}"; do
		echo "8 0 $disk 1000 0 $(($1 * 1000000 / 512)) 8000 0 0 0 0 1 990 8000"
	done >root/proc/diskstats
	put proc $'stat=cpu 10 0 10 180 0 0 0 0\ncpu0 5 0 5 90 0 0 0 0\ncpu1 5 0 5 90 0 0 0 0'
}

# judged WANTED DISK...
judged() {
	"$TOOLS/judge_load" root "${@:2}" >verdict
	has verdict "$1"
}

# rates PORT RATE...
rates() {
	local file rates=("${@:2}") i=0
	for file in "root/$1"/phy-*/sas_phy/*/negotiated_linkrate; do
		echo "${rates[i++]}" >"$file"
	done
}

# 12 Gbit is 1,200 MB/s a lane, and 6 Gbit 600. PCIe 3 is 985 MB/s a lane.
links_in_any_order() {
	local SHUFFLE=1 seed top cable inner
	for seed in 1 2 3 4; do
		rm -rf root && RANDOM=$seed
		hba 1 && put "$card" current_link_width=8
		expander "$node" && top=$node cable=$port
		expander "$top" && disks "$node" 1 sd a
		expander "$top" && disks "$node" 1 sd b
		expander "$top" && inner=$port && disks "$node" 2 sd c d
		counts 500 sda sdb sdc sdd
		judged 'the card; SAS 42%; PCIe 25%; ceiling 4800' sda sdb sdc sdd
		rates "$inner" '12.0 Gbit' Unknown 'Phy disabled' Unknown
		judged 'a SAS link; SAS 83%; PCIe 25%; ceiling 4800' sda sdb sdc sdd
		rates "$cable" '12.0 Gbit' '6.0 Gbit' '12.0 Gbit' '12.0 Gbit'
		judged 'SAS 42%; PCIe 13%; ceiling 4200' sda sdb
		rigfit discover --sysroot root
		has stderr 'degraded: 1 x 12 Gbit (and 3 dead lanes)'
		has stderr 'degraded: 4 lanes, the slowest at 6 Gbit'
		[ "$(grep -oE '[0-9,]+ MB/s' stdout | sort | xargs)" = '1,200 MB/s 4,200 MB/s 4,200 MB/s' ]
	done
}

# Two x4 drives under a switch whose own link is x2, and could be x8.
narrow_bridge() {
	local n switch=sys/devices/pci0000:00/0000:00:01.0/0000:01:00.0 speed='current_link_speed=8.0 GT/s PCIe'
	put "$switch" class=0x060400 "$speed" current_link_width=2 max_link_width=8
	for n in 0 1; do
		put "$switch/0000:02:0$n.0" class=0x060400 "$speed" current_link_width=4 max_link_width=16
		put "$switch/0000:02:0$n.0/0000:1$n:00.0" class=0x010802 "$speed" current_link_width=4 max_link_width=4
		put "$switch/0000:02:0$n.0/0000:1$n:00.0/nvme/nvme$n/nvme${n}n1" size=8192000
	done
	counts 900 nvme0n1 nvme1n1
	judged 'the PCIe link; SAS 0%; PCIe 91%; ceiling 1969' nvme0n1 nvme1n1
	rigfit discover --sysroot root
	[ "$(cat stderr)" = 'warning: the link to 0000:01:00.0 is degraded: PCIe 8 GT/s x2 (could do 8 GT/s x8); check its slot' ]
}

flat_drivers() {
	for driver in smartpqi hpsa; do
		rm -rf root
		pci 1 0x010700 $driver && host=1
		disks "$card/host1" 1 sd a && disks "$card/host1" 2 sd b
		discover
		holds stdout '[.disks[].position, .enclosures[].position] == [range(4) | null]'
	done
}

# The second card's cable enters the chain at its far end, and the stable names lead to its paths.
far_paths() {
	local SHUFFLE=1
	RANDOM=5
	hba 1
	expander "$node" && disks "$node" 1 sd a
	expander "$node" && disks "$node" 2 sd b
	hba 2
	expander "$node" && disks "$node" 2 sdx b
	expander "$node" && rates "$port" '6.0 Gbit' Unknown Unknown Unknown && disks "$node" 1 sdx a
	rigfit init --sysroot root
	[ "$(sed -n 's/^position = //p; s/^disks = .*# \([a-z]*\),.*/\1/p' stdout | xargs)" = '0 sdxb 1 sdxa' ]
	counts 540 sda sdxa
	judged 'a SAS link; SAS 90%' sdxa
	judged 'the card; SAS 45%' sda
}

unlinked_dae() {
	hba 1
	expander "$node" && ses "$node" 1 && disks "$node" 0 sd a b c
	expander "$node" && ses "$node" 2 && disks "$node" 0 sdx d e f
	rigfit init --sysroot root
	[ "$(sed -n 's/^\[enclosure \(.*\)\]/\1/p; s/^position = //p' stdout | xargs)" = 'chassis 0 dae1 1' ]
}

shared_wwn() {
	hba 1
	for name in a b c; do
		end_device "$node" 1 1 && block "$scsi" sd$name 5011
		put "$scsi" "serial=S${name/c/b}"
	done
	discover
	holds stdout '[.disks[].paths] == [["sda"], ["sdb", "sdc"]] and (.disks | map(.id) | unique | length) == 2 and all(.disks[]; .stable_path == null)'
	has stderr 'share a WWN'
}

# namespace DRIVE NUMBER SECTORS
namespace() {
	pci "$1" 0x010802 nvme
	put "$card/nvme/nvme$1/nvme$1n$2" "size=$3" "wwid=eui.$1$2" "dev=259:$1$2"
}

namespaces() {
	namespace 1 1 8192000 && namespace 1 2 8192000 && namespace 2 1 4096 && namespace 2 2 8192000
	put proc/self 'mountinfo=20 1 259:99 / /home rw - ext4 /dev/nvme1n2p1 rw'
	rigfit init --sysroot root --json
	holds stdout '.disks == ["/dev/nvme2n2"] and .left_out == ["nvme1n1 is on one drive with nvme1n2, which is in use",
		"nvme1n2 has the partition nvme1n2p1, which is mounted on /home", "nvme2n1 is on one drive with nvme2n2, and would count as a second"]'
}

multipath_maps() {
	local n letters=(a b c)
	hba 1 && expander "$node" && disks "$node" 1 sd a b c
	hba 2 && expander "$node" && disks "$node" 1 sdx a b c
	for n in 0 1 2; do
		put sys/block/dm-$n size=8192000 dev=253:$n
		put sys/block/dm-$n/dm "uuid=mpath-3501${letters[n]}" name=mpath$n
		put "sys/block/sd${letters[n]}/holders" dm-$n= && put "sys/block/sdx${letters[n]}/holders" dm-$n=
	done
	put sys/block/dm-1/holders dm-7=
	put run/udev/data b253:2=E:ID_FS_TYPE=xfs
	rigfit init --sysroot root --json
	holds stdout '.disks == ["/dev/mapper/mpath0"] and (.left_out | (.[0] | contains("under dm-1, which is held by dm-7")) and (.[1] | contains("(xfs)")))'
}

load_on_old_kernels() {
	hba 1 && disks "$node" 1 sd a b c
	counts 1 sda sdb sdc
	sed -i 's/8000 0 0 0 0 1 990/300 0 0 0 0 1 1000/' root/proc/diskstats
	judged unknown sda sdb sdc
	# Its ticks show 40% of a core, and its idle time 2%.
	sed -i 's/^cpu1 .*/cpu1 5 0 15 2 0 0 20 0/; s/^cpu .*/cpu 10 0 20 92 0 0 20 0/' root/proc/stat
	judged CPU sda sdb sdc
	pci 2 0x010802 nvme
	subsystem=sys/devices/virtual/nvme-subsystem/nvme-subsys1
	put $subsystem/nvme1n1 size=8192000 && link $subsystem/nvme1 "$card" && link sys/block/nvme1n1 $subsystem/nvme1n1
	for path in nvme1c1n1 nvme1c2n1 nvme1c1n11 nvme11c1n1; do put sys/block/$path hidden=1; done
	counts 1700 nvme1c1n1 nvme1c2n1 nvme1c1n11 nvme11c1n1
	echo '259 0 nvme1n1 0 0 0 0 0 0 0 0 0 0 0' >>root/proc/diskstats
	judged 'the PCIe link; SAS 0%; PCIe 86%' nvme1n1
}

partial_captures() {
	put sys/devices/platform/soc/ans/nvme/nvme0/nvme0n1 size=8192000 && link sys/class/nvme/nvme0 sys/devices/platform/soc/ans/nvme/nvme0
	put sys/devices/vmbus/block/sda/sda1 start=8 && link sys/class/block/sda sys/devices/vmbus/block/sda
	link sys/class/block/sda1 sys/devices/vmbus/block/sda/sda1
	put proc $'partitions=major minor  #blocks  name\n\n 8 16 4096 sdb\n 8 17 1024 sdb1\n 8 32 4096 sdc\n 7 0 10 loop0' \
		"cpuinfo=$(printf 'processor : %s\nphysical id : %s\ncore id : %s\n' 0 0 0 1 0 1 2 0 0 3 0 1 4 1 0 5 1 0)"
	discover
	holds stdout '[.disks[] | [.name, .in_use]] | sort == [["nvme0n1", false], ["sda", true], ["sdb", true], ["sdc", false]]'
	holds stdout '.cpu | [.sockets, .cores, .threads] == [2, 3, 6]'
	rigfit discover --sysroot root
	lacks stdout free
	grep -E 'sdc .*use unknown .not seen: mounts, holders, signatures' stdout
	put proc/self 'mountinfo=20 1 8:17 / / rw - ext4 /dev/sdb1 rw'
	put sys/class/nvme/nvme0/nvme0n1 dev=259:0 && put run/udev/data b259:0=E:ID_MODEL=x
	rigfit discover --sysroot root
	grep -E 'nvme0n1 .*, free$' stdout
}

check 'every link on the way counts, by its live lanes, whatever the order of ports' links_in_any_order
check 'a narrow bridge above two drives is their ceiling' narrow_bridge
check 'a driver that hides the cabling gives no position' flat_drivers
check 'position and traffic follow the path that a name leads to' far_paths
check 'a DAE without SES links stays on its chain' unlinked_dae
check 'a shared WWN with different serials is two disks' shared_wwn
check 'the namespaces of an NVMe drive are one drive' namespaces
check 'unused multipath maps are offered, and used ones are not' multipath_maps
check 'busy disks, interrupts and NVMe paths are read rightly on old kernels' load_on_old_kernels
check 'a partial capture gives what it has, and calls nothing free that it cannot see' partial_captures
done_testing

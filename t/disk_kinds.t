#!/bin/bash
# Disks that are remote, zoned, unlike the rest or parts of one drive: in discover, init and a run.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/sysroot.sh"

TB=1953125000 # sectors

# shows FIELD WANTED: discover's "NAME=VALUE ...", in order of names.
shows() {
	rigfit discover --sysroot root --json
	diff <(jq -r "[.disks[] | \"\(.name)=\($1)\"] | sort | join(\" \")" stdout) <(xargs <<<"$2")
}

# offers WANTED [FLAG...]: the disks that init's recipe would overwrite, by the kernel's names.
offers() {
	rigfit init --sysroot root --json "${@:2}"
	jq -r .recipe stdout >recipe
	diff <(sed -n 's/^disks = .*# \([a-z0-9]*\),.*/\1/p' recipe | sort | xargs) <(echo "$1")
	holds stdout ".disks | length == $(wc -w <<<"$1")"
}

# left_out START...: each starts a reason, in the JSON and in the recipe.
left_out() {
	local start
	for start; do
		holds stdout 'any(.left_out[]; startswith($start))' --arg start "$start"
		has recipe "# Left out: $start"
	done
}

# drives WANTED: the sets of disks that share a drive, as "sda+sdb sdc+sdd".
drives() {
	rigfit discover --sysroot root --json
	diff <(jq -r '[.disks[] | select(.drive)] | group_by(.drive) | map(map(.name) | sort | join("+")) | sort | join(" ")' stdout) <(echo "$1")
}

nvme_fabrics() {
	local n=1 transport
	for transport in tcp rdma fc loop; do
		fabric $n $transport nqn.$n && subsystem $n "$controller" && volume "$subsystem/nvme${n}n1"
		n=$((n + 1))
	done
	volume "$subsystem/nvme4n2"
	# Without native multipath, and with a transport that cannot be read.
	fabric 5 tcp nqn.5 && volume "$controller/nvme5n1" && volume "$controller/nvme5n2"
	fabric 6 '' nqn.6 && volume "$controller/nvme6n1"
	# One path on PCIe and one over a fabric; and no path left.
	pci 7 0x010802 nvme && put "$card/nvme/nvme7" transport=pcie
	fabric 8 rdma nqn.7 && subsystem 7 "$card/nvme/nvme7" "$controller" && volume "$subsystem/nvme7n1"
	subsystem 9 && volume "$subsystem/nvme9n1"
	pci 1 0x010802 nvme && put "$card/nvme/nvme0" transport=pcie
	subsystem 0 "$card/nvme/nvme0" && volume "$subsystem/nvme0n1"
	shows .transport 'nvme0n1=nvme nvme1n1=nvme-tcp nvme2n1=nvme-rdma nvme3n1=nvme-fc nvme4n1=nvme-loop nvme4n2=nvme-loop
		nvme5n1=nvme-tcp nvme5n2=nvme-tcp nvme6n1=nvme-of nvme7n1=nvme-rdma nvme9n1=nvme-of'
	holds stdout 'all(.disks[]; .remote == (.name != "nvme0n1") and .remote == (.position == null))'
	drives 'nvme0n1 nvme1n1 nvme2n1 nvme3n1 nvme4n1+nvme4n2 nvme5n1+nvme5n2 nvme6n1 nvme7n1 nvme9n1'
	offers nvme0n1
	left_out 'nvme1n1 is remote (nvme-tcp)' 'nvme5n2 is remote (nvme-tcp)' 'nvme7n1 is remote (nvme-rdma)'
	rigfit discover --sysroot root
	grep -E 'nvme2n1 .*nvme-rdma, remote, use unknown' stdout
}

scsi_fabrics() {
	luns sys/devices/platform/host1/session1/target1:0:0 1:0:0 sda sdb
	pci 2 0x028000 be2iscsi && luns "$card/host2/session2/target2:0:0" 2:0:0 sdc
	pci 3 0x0c0400 lpfc && luns "$card/host3/rport-3:0-2/target3:0:0" 3:0:0 sdd
	pci 4 0x020000 bnx2x && luns "$card/net/eth0/ctlr_0/host4/rport-4:0-0/target4:0:0" 4:0:0 sde
	put "$card/net/eth0/ctlr_0/host4/fc_host/host4" 'symbolic_name=fcoe v0.1 over eth0'
	pci 5 0x020700 mlx5_core && luns "$card/host5/target5:0:0" 5:0:0 sdf && put "$card/host5/srp_host/host5"
	# Hyper-V's virtual Fibre Channel has no remote port above its disks.
	luns sys/devices/vmbus/host6/target6:0:0 6:0:0 sdg && put sys/devices/vmbus/host6/fc_host/host6
	luns sys/devices/tcm_loop_0/tcm_loop_adapter_0/host7/target7:0:1 7:0:1 sdh
	shows .transport 'sda=iscsi sdb=iscsi sdc=iscsi sdd=fc sde=fcoe sdf=srp sdg=fc sdh=tcm_loop'
	holds stdout 'all(.disks[]; .remote and .position == null and .drive == null)'
	offers ''
	holds stdout '.left_out | length == 8 and all(contains("is remote"))'
	has recipe 'files = '
}

network_drivers() {
	local name
	for name in rbd0 nbd0 drbd1 rnbd0 'etherd!e0.1' ublkb0 zram0; do volume "sys/devices/virtual/block/$name"; done
	volume sys/devices/virtual/block/nbd1 0
	shows .transport 'drbd1=drbd etherd!e0.1=aoe nbd0=nbd rbd0=rbd rnbd0=rnbd ublkb0=ublk'
	offers ''
	holds stdout '.left_out | length == 6 and all(contains("is remote"))'
}

multipath_over_fabrics() {
	put sys/block/dm-0 size=8192000 dev=253:0 && put sys/block/dm-0/dm uuid=mpath-36a name=mpatha
	for n in 1 2; do
		pci $n 0x0c0400 qla2xxx
		block "$card/host$n/rport-$n:0-0/target$n:0:0/$n:0:0:0" sd$n 6a
		put sys/block/sd$n/holders dm-0=
	done
	shows .free_map sd1=/dev/mapper/mpatha
	offers ''
	left_out 'sd1 is remote (fc)'
	# A second path counts, even if the first looks local.
	rm -r root
	hba 1 && sas_luns sda
	block sys/devices/platform/host2/session1/target2:0:0/2:0:0:0 sdb 6a
	shows '[.paths, .remote] | flatten | join(",")' sdb=sda,sdb,true
}

virtual_and_cloud() {
	pci 1 0x010000 virtio-pci && volume "$card/virtio0/block/vda" && put sys/block/vda/queue rotational=1
	pci 2 0x010000 virtio-pci && luns "$card/virtio1/host0/target0:0:0" 0:0:0 sda sdb
	luns "$card/virtio1/host0/target0:0:1" 0:0:1 sdc && put "$scsi" vendor=Google model=PersistentDisk
	volume sys/devices/vbd-51712/block/xvda
	luns sys/devices/vmbus/host3/target3:0:0 3:0:0 sdd && put sys/devices/vmbus/host3/scsi_host/host3 proc_name=storvsc_host
	pci 4 0x0c0330 xhci_hcd && luns "$card/usb2/2-1/2-1:1.0/host4/target4:0:0" 4:0:0 sde
	pci 5 0x010601 ahci && luns "$card/ata1/host5/target5:0:0" 5:0:0 sdf
	for model in '6 Amazon Elastic Block Store' '7 Amazon EC2 NVMe Instance Storage'; do
		n=${model%% *}
		pci "$n" 0x010802 nvme && put "$card/nvme/nvme$n" transport=pcie "model=${model#* }"
		volume "$card/nvme/nvme$n/nvme${n}n1" && link "sys/block/nvme${n}n1/device" "$card/nvme/nvme$n"
	done
	shows .transport 'nvme6n1=cloud nvme7n1=nvme sda=virtio sdb=virtio sdc=cloud sdd=hyperv sde=usb sdf=sata vda=virtio xvda=xen'
	holds stdout '.disks[] | select(.name == "vda") | .medium == null'
	offers 'sda sdb'
	has recipe 'They are virtual disks'
	left_out 'sdc is remote (cloud)' 'nvme6n1 is remote (cloud)' 'sde is on USB'
}

zoned() {
	hba 1
	sas_disk sda SMR $TB zoned=host-managed
	sas_disk sdb SMR $TB zoned=host-aware
	sas_disk sdc SMR $TB && put "$scsi/scsi_disk/${scsi##*/}" zoned_cap=host-aware
	sas_disk sdd SMR $TB && put "$scsi/scsi_disk/${scsi##*/}" zoned_cap=drive-managed
	# A ZNS drive, with a small plain namespace.
	pci 2 0x010802 nvme && volume "$card/nvme/nvme0/nvme0n1" 8192000 && volume "$card/nvme/nvme0/nvme0n2"
	put sys/block/nvme0n2/queue zoned=host-managed
	shows .zoned 'nvme0n1=null nvme0n2=host-managed sda=host-managed sdb=host-aware sdc=host-aware sdd=drive-managed'
	offers nvme0n1
	left_out 'sda is zoned (host-managed)' 'sdb is zoned (host-aware)' 'sdc is zoned' 'sdd is zoned' 'nvme0n2 is zoned'
}

each_difference() {
	hba 1
	sas_disk sda 'ACME MZ7L3960-00A07' $TB
	sas_disk sdb 'ACME MZ7L3960-00B7C' $((TB * 96 / 100)) && put "$scsi" rev=B2
	sas_disk sdc 'ACME MZ7L3960-00A07' $TB && rm "root/$scsi/model"
	sas_disk sdd 'ACME MZ7L3960-00A07' $TB rotational=1
	sas_disk sde 'ACME MZ7L3960-00A07' $TB logical_block_size=4096
	sas_disk sdf 'ACME MZ7L3960-00A07' $((TB * 8 / 10))
	sas_disk sdg 'ACME MZ7L3961-00A07' $TB
	sas_disk sdh 'ACME MZ7L3960-00A07' $TB && echo sata | tee "root/${scsi%/*/*}"/sas_device/*/target_port_protocols
	pci 2 0x010802 nvme && volume "$card/nvme/nvme0/nvme0n1" $TB
	offers 'sda sdb sdc'
	left_out 'sdd is unlike the rest: HDD, not SSD' 'sde is unlike the rest: sectors of 4096 bytes, not 512' \
		'sdf is unlike the rest: 745 GiB, not 931 GiB' 'sdg is unlike the rest: model ACME MZ7L3961-00A07, not' \
		'sdh is unlike the rest: sata, not sas' 'nvme0n1 is unlike the rest: nvme, not sas'
	[ "$(grep -c '^# disks = ' recipe)" = 6 ]
	rigfit discover --sysroot root
	grep -E 'sdd .*HDD, sas' stdout
	grep -E 'sde .*SSD, sas, sectors of 4096' stdout
}

kept_kind() {
	hba 1
	for name in a b c; do sas_disk sd$name DISK-1 $((16 * TB)) rotational=1; done
	for name in d e f; do sas_disk sd$name DISK-2 $TB; done
	offers 'sdd sde sdf'
	for name in g h i; do sas_disk sd$name DISK-3 $((2 * TB)); done
	offers 'sdg sdh sdi'
	sas_disk sdj DISK-1 $((16 * TB)) rotational=1
	offers 'sda sdb sdc sdj'
	offers 'sdd sde sdf' --like sde
	offers 'sdg sdh sdi' --like "$(sed -n 's/^# disks = \(.*\)  # sdh.*/\1/p' recipe)"
	sas_disk sdk DISK-4 $TB zoned=host-managed
	refuses '/dev/sdk is zoned' init --sysroot root --like /dev/sdk
	refuses 'there is no disk sdz' init --sysroot root --like sdz
}

# A disk of which nothing is known must not join two kinds into one.
unknown_facts() {
	hba 1
	sas_disk sda '' $TB rotational=
	sas_disk sdb '' $TB
	sas_disk sdc '' $TB rotational=1
	offers 'sda sdb'
}

actuators() {
	hba 1 && sas_luns sda sdb && sas_luns sdc sdd && sas_luns sde sdf
	pci 2 0x010400 megaraid_sas && luns "$card/host2/target2:0:8" 2:0:8 sdg sdh
	put sys/block/sdg/device vendor=SEAGATE && put sys/block/sdh/device vendor=SEAGATE
	drives 'sda+sdb sdc+sdd sde+sdf sdg+sdh'
	offers 'sda sdc sde'
	left_out 'sdb is on one drive with sda'
	put proc/self 'mountinfo=20 1 0:30 / /home rw - btrfs /dev/sdd rw'
	offers 'sda sde'
	left_out 'sdc is on one drive with sdd, which is in use'
}

actuators_on_two_paths() {
	local n=0 name
	hba 1 && sas_luns sda sdb
	hba 2 && sas_luns sdc sdd
	put sys/block/sdc/device wwid=naa.6a && put sys/block/sdd/device wwid=naa.6b
	for name in a:c b:d; do
		put sys/block/dm-$n size=8192000 dev=253:$n && put sys/block/dm-$n/dm uuid=mpath-3$n name=mpath$n
		put "sys/block/sd${name%:*}/holders" dm-$n= && put "sys/block/sd${name#*:}/holders" dm-$n=
		n=$((n + 1))
	done
	drives sda+sdb
	offers sda
	put run/udev/data b253:1=E:ID_FS_TYPE=xfs
	offers ''
}

volumes_are_no_drive() {
	pci 2 0x010400 megaraid_sas && luns "$card/host2/target2:2:0" 2:2:0 sda sdb
	pci 3 0x010700 smartpqi && luns "$card/host3/target3:1:0" 3:1:0 sdc sdd
	put sys/block/sdc/device raid_level=RAID-1 && put sys/block/sdd/device raid_level=RAID-0
	hba 1
	sas_luns sde sdf sdg
	sas_luns sdh sdi && put sys/block/sdh/device dh_state=alua && put sys/block/sdi/device dh_state=alua
	sas_luns sdj sdk && put sys/block/sdk size=$TB
	sas_luns sdl && put "$scsi" vendor=DELL model=MD34xx
	# A drive beside an SES device is a drive.
	sas_luns sdm && put "${scsi%:*}:1" type=13
	drives ''
	shows .transport "sda=raid sdb=raid sdc=raid sdd=raid $(printf 'sd%s=sas-array ' {e..l}) sdm=sas"
	offers 'sda sdb'
	has recipe "RAID card's volumes"
	left_out 'sde is remote (sas-array)'
}

captured() {
	fabric 1 tcp nqn.1 && subsystem 1 "$controller" && volume "$subsystem/nvme1n1"
	pci 5 0x020700 mlx5_core && luns "$card/host5/target5:0:0" 5:0:0 sdf && put "$card/host5/srp_host/host5"
	hba 1 && sas_luns sda sdb && put "$scsi/scsi_disk/${scsi##*/}" zoned_cap=host-aware
	rigfit discover --sysroot root --json --capture made.tar.gz
	mv stdout before.json
	mkdir made && tar -xzf made.tar.gz -C made
	rigfit discover --sysroot made --json
	cmp before.json stdout
}

# stand_in NAME...: ./NAME becomes a loop device, which the made-up sysfs takes for that disk.
stand_in() {
	local name
	unshare --mount true || skip 'cannot make a mount namespace'
	for name; do
		truncate -s 8M "$name.img" && attach "$name.img" && ln -s "$loop" "$name"
		put "$(find root/sys/devices -type d -name "$name" -printf 'sys/devices/%P')" size=16384 "dev=$(cat "/sys/block/${loop##*/}/dev")"
	done
}

# run_there CODE LINE... [-- FLAG...]: a run of a recipe of these lines, with ./root/sys as its /sys.
run_there() {
	local wanted=$1 status=0 lines=()
	while shift && [ $# != 0 ] && [ "$1" != -- ]; do lines+=("$1"); done
	printf '%s\n' '[sweep]' 'repeats = 1' 'runtime = 100ms' 'ramp = 0' 'idle = 100ms' 'probes = no' "${lines[@]}" >r.ini
	# shellcheck disable=SC2016 # for the inner shell
	unshare --mount sh -c 'mount --bind root/sys /sys && exec "$@"' - "$RIGFIT" run r.ini -o out --json "${@:2}" >stdout 2>stderr || status=$?
	[ $status = "$wanted" ]
}

# caveat TEXT: in a dry run's warnings and in its JSON.
caveat() {
	has stderr "$1"
	holds stdout 'any(.caveats[]; contains($text))' --arg text "$1"
}

remote_by_hand() {
	luns sys/devices/platform/host1/session1/target1:0:0 1:0:0 sda sdb sdc
	put sys/block/sdb/sdb1 start=2048
	volume sys/devices/virtual/block/dm-0 && put sys/block/dm-0/slaves sdc=
	volume sys/devices/virtual/block/nbd0
	volume sys/devices/virtual/block/loop99
	stand_in sda sdb1 dm-0 nbd0 loop99
	put sys/block/loop99/loop "backing_file=$PWD/nbd0"
	run_there 0 '[workload w]' 'rw = randread' '[enclosure e]' 'targets = sda sdb1 dm-0 loop99' -- --dry-run
	caveat 'sda is remote (iscsi), and another host may be using it'
	caveat 'sdb1 is on sdb, which is remote (iscsi)'
	caveat 'dm-0 is on sdc, which is remote (iscsi)'
	caveat 'loop99 is on nbd0, which is remote (nbd)'
}

caveat_is_first_and_stays() {
	fabric 1 tcp nqn.1 && volume "$controller/nvme1n1"
	stand_in nvme1n1
	set -- '[workload w]' 'rw = randwrite' '[array]' 'level = none' '[prepare]' 'purge = none' '[enclosure e]' 'disks = nvme1n1'
	run_there 2 "$@"
	has stderr 'nvme1n1 is remote (nvme-tcp)'
	cmp -n 8M nvme1n1 /dev/zero
	run_there 0 "$@" -- --destroy-data
	holds out/results.json '(.rig.caveats | any(contains("is remote (nvme-tcp)"))) and (.points | length == 1) and
		(.rig.machine.disks[0] | .remote and .measured)'
}

odd_members_by_hand() {
	hba 1
	for name in a b c; do sas_disk sd$name SSD $TB; done
	sas_disk sdd SSD $TB rotational=1
	sas_luns sde sdf
	sas_disk sdg SSD $TB zoned=host-managed
	volume sys/devices/virtual/block/nullb0 && put sys/block/nullb0/queue zoned=host-managed
	stand_in sd{a..g} nullb0
	set -- '[array]' 'level = 1' 'disks = 2' '[prepare]' 'purge = none' '[workload w]' 'rw = randwrite' '[enclosure e]'
	run_there 0 "$@" 'disks = sda sdb' -- --dry-run
	holds stdout '.caveats | all(test("unlike|one drive|remote|zoned") | not)'
	run_there 0 "$@" 'disks = sdd sda sdb sdc' -- --dry-run
	caveat 'sdd is unlike the rest (HDD, not SSD)'
	run_there 0 "$@" 'disks = sde sdf' -- --dry-run
	caveat 'sde, sdf are actuators of one drive, but count as 2'
	caveat 'on one drive, so they fail together'
	run_there 2 "$@" 'disks = sda sdg' -- --dry-run
	has stderr 'sdg is host-managed, and md cannot write to it'
	run_there 0 '[workload w]' 'rw = read' '[enclosure e]' 'targets = sdg nullb0' -- --dry-run
	caveat 'sdg is zoned (host-managed)'
	caveat 'nullb0 is zoned (host-managed)'
}

# /dev has no node for this disk, so nobody can read it.
root_is_not_told_to_be_root() {
	unshare --mount true || skip 'cannot make a mount namespace'
	hba 1 && sas_disk sdzzz SSD $TB
	put sys/block/sdzzz dev=4000:1
	# shellcheck disable=SC2016 # for the inner shell
	unshare --mount sh -c 'mount --bind root/sys /sys && exec "$0" discover' "$RIGFIT" >stdout 2>stderr
	has stderr 'sdzzz could not be read'
	lacks stderr root
}

code_names() {
	local vendor family model stepping brand wanted
	while IFS='|' read -r vendor family model stepping brand wanted; do
		put proc "cpuinfo=$(printf '%s\t: %s\n' vendor_id "$vendor" 'cpu family' "$family" model "$model" 'model name' "$brand" stepping "$stepping")"
		rigfit discover --sysroot root --json
		holds stdout ".cpu.codename == $wanted"
	done <<-'END'
		AuthenticAMD|26|2|1|AMD EPYC 9755|"Turin"
		AuthenticAMD|25|17|1|AMD EPYC 9654|"Genoa"
		AuthenticAMD|23|49|0|AMD EPYC 7742|"Rome"
		AuthenticAMD|23|49|0|AMD Ryzen Threadripper 3970X|null
		AuthenticAMD|27|2|0|AMD EPYC|null
		GenuineIntel|6|85|4|Intel(R) Xeon(R) Gold 6130|"Skylake"
		GenuineIntel|6|85|7|Intel(R) Xeon(R) Gold 6230|"Cascade Lake"
		GenuineIntel|6|85|unknown|Intel(R) Xeon(R)|null
		GenuineIntel|6|143|8|Intel(R) Xeon(R) Platinum 8480+|"Sapphire Rapids"
		GenuineIntel|19|1|0|Intel(R) Xeon(R)|null
		CentaurHauls|6|85|4|Other|null
	END
	# This machine's name owes nothing to a library's guess.
	cat /proc/cpuinfo >root/proc/cpuinfo
	rigfit discover --sysroot root --json
	mv stdout copied.json
	rigfit discover --json
	holds stdout '.cpu.codename == $copied[0].cpu.codename' --slurpfile copied copied.json
}

shared_cases() {
	local name command filter
	[ -e "$SHARED/cases/sys-zoned" ] || skip "the cases are not in $SHARED"
	while IFS='|' read -r name command filter; do
		rm -rf root && tar -xf "$SHARED/cases/$name/root.tar.gz"
		rigfit "$command" --sysroot root --json
		holds stdout "$filter"
	done <<-'END'
		sys-dual-actuator|discover|[.disks[].drive] | .[0] == .[1] and .[2] == .[3] and .[4] == .[5] and (unique | length) == 3
		sys-mixed-drives|init|(.disks | length) == 3 and (.left_out | all(contains("HDD, not SSD")))
		sys-nvmeof-as-local|init|[.disks, .left_out | length] == [3, 3]
		sys-zoned|init|[.disks, .left_out | length] == [0, 3]
	END
}

check 'NVMe over any fabric is remote, with or without native multipath' nvme_fabrics
check 'iSCSI, Fibre Channel, FCoE and SRP are remote' scsi_fabrics
check 'rbd, nbd and their like are listed, and left out' network_drivers
check 'one remote path makes a disk remote, under a multipath map too' multipath_over_fabrics
check "a hypervisor's disks are offered, and cloud volumes and USB are not" virtual_and_cloud
check 'zoned disks of every model are left out' zoned
check 'each difference of kind leaves a disk out, and firmware or a little size does not' each_difference
check 'the commonest kind is kept, then SSDs, then the larger, unless --like names one' kept_kind
check 'an unknown fact fits either kind, but not both' unknown_facts
check 'two actuators are one drive' actuators
check 'two actuators on two paths are one drive, and a use of either map counts' actuators_on_two_paths
check 'the volumes of a RAID card or an external array are not one drive' volumes_are_no_drive
check 'a capture keeps what shows a transport or a kind' captured
check 'a dry run names a remote disk under a partition, a map or a loop device' remote_by_hand
check 'a run names a remote disk before it writes, and its results keep that' caveat_is_first_and_stays
check 'a dry run names unlike, zoned and shared members' odd_members_by_hand
check 'root is told which disk could not be read' root_is_not_told_to_be_root
check 'a CPU has a code name only if its signature is known' code_names
check 'the shared cases give their right answers' shared_cases
done_testing

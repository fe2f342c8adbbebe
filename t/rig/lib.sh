# shellcheck shell=bash
# The virtual rig: QEMU with a real kernel, the host's own fio, mdadm and rigfit, and disks whose
# limits are known. The guest sees the host read-only, apart from the current folder.
# rigfit never sees the throttles. Source t/lib.sh first.

RIG_IMAGE=$ROOT/build/rig
rig_arguments=()
rig_disk_count=0
rig_bus=scsi0.0

rig_need() {
	command -v qemu-system-x86_64 >/dev/null && [ -e "$RIG_IMAGE/initramfs" ] && return
	skip 'the virtual rig needs Debian on x86-64; make test-slow builds it there'
}

# rig_card NAME TOKENS: a card that serves so many tokens a second.
rig_card() {
	rig_arguments+=(-object "throttle-group,id=card-$1,x-iops-total=$2")
}

# rig_disk SERIAL IOPS [CARD COST]: the guest has it as /dev/disk/by-id/scsi-SERIAL. IOPS of 0 is
# no limit. A request also takes COST tokens from the card. The environment may set DISK_SIZE,
# DISK_MODEL, DISK_OP_BYTES, past which a request counts as several for the disk, and
# DISK_IS, the serial of a disk to which this is a second path; its link is
# then that disk's, with "-again" after it.
rig_disk() {
	local node=n$rig_disk_count same=${DISK_IS:-$1} groups=() wwn i
	mkdir -p rig
	[ -e "rig/$same.img" ] || truncate -s "${DISK_SIZE:-32M}" "rig/$same.img"
	wwn=0x5000c500$(printf %08x "$(cksum <<<"$same" | cut -d ' ' -f 1)")
	rig_arguments+=(-blockdev "file,node-name=$node,filename=rig/$same.img,discard=unmap,locking=off,cache.no-flush=on")
	if [ "$2" != 0 ]; then
		rig_arguments+=(-object "throttle-group,id=disk-$node,x-iops-total=$2,x-iops-size=${DISK_OP_BYTES:-0}")
		groups+=("disk-$node")
	fi
	for ((i = 0; i < ${4:-0}; i++)); do
		groups+=("card-$3")
	done
	for i in "${groups[@]}"; do
		rig_arguments+=(-blockdev "throttle,node-name=${node}t,throttle-group=$i,file=$node,discard=unmap")
		node=${node}t
	done
	rig_arguments+=(-device "scsi-hd,bus=$rig_bus,scsi-id=$rig_disk_count,drive=$node,serial=$same,wwn=$wwn,product=${DISK_MODEL:-VIRTUAL-SSD}")
	rig_disk_count=$((rig_disk_count + 1))
}

# rig_enclosure NAME DISKS IOPS [CARD COST]: disks with the serials NAME-1, NAME-2 and so on.
rig_enclosure() {
	local bay
	for bay in $(seq "$2"); do
		rig_disk "$1-$bay" "${@:3}"
	done
}

# Forgets the cards and disks. Disks that are added again keep their data.
rig_unplug() {
	rig_arguments=()
	rig_disk_count=0
}

# rig_start <<SCRIPT: boots in the background, as $rig_pid. The script has the helpers of
# t/lib.sh, and runs under set -e.
rig_start() {
	mkdir -p rig
	rm -f rig/status
	pwd -P >rig/path
	echo "$rig_disk_count" >rig/disks
	{
		printf 'export RIGFIT=%q\n. %q\n. %q\n' "$RIGFIT" "$ROOT/t/lib.sh" "$ROOT/t/rig/guest.sh"
		cat
	} >rig/guest.sh
	qemu-system-x86_64 -M q35 -accel tcg -smp 1 -m 1024 -nic none -nodefaults -display none \
		-no-reboot -serial stdio -kernel "$RIG_IMAGE/vmlinuz" -initrd "$RIG_IMAGE/initramfs" \
		-append 'console=ttyS0 loglevel=1 panic=-1 mitigations=off' \
		-virtfs local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap \
		-virtfs local,path=.,mount_tag=work,security_model=none \
		-device "${RIG_CONTROLLER:-virtio-scsi-pci},id=scsi0" "${rig_arguments[@]}" </dev/null &
	rig_pid=$!
}

# Succeeds if the script did. A guest that hangs is ended after RIG_TIMEOUT seconds.
rig_wait() {
	timeout "${RIG_TIMEOUT:-3000}" tail --pid="$rig_pid" -s 0.2 -f /dev/null || kill "$rig_pid"
	wait "$rig_pid"
	[ "$(cat rig/status)" = 0 ]
}

rig_run() {
	rig_start
	rig_wait
}

# rig_recipe ENCLOSURE...: prints the start of a recipe of 3-disk RAID-5 arrays, up to [sweep].
# It has no probes.
rig_recipe() {
	local name
	printf '%s\n' '[rig]' 'name = virtual-rig' '[array]' 'level = 5' 'disks = 3' 'chunk = 64k' \
		'[prepare]' 'purge = zero'
	for name; do
		printf '%s\n' "[enclosure $name]" "disks = /dev/disk/by-id/scsi-$name-*"
	done
	printf '%s\n' '[workload randread]' 'rw = randread' 'bs = 8k' 'iodepth = 16' '[sweep]' 'idle = 1s' 'probes = no'
}

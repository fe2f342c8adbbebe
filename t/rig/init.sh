#!/bin/busybox sh
# shellcheck shell=dash
# The guest's first process: runs guest.sh of the work folder, with the host's programs.
/bin/busybox --install -s /bin
mount -t proc none /proc
mount -t sysfs none /sys
mount -t devtmpfs none /dev
while read -r module; do
	insmod "/modules/$module" 2>/dev/null
done </modules/order

share() {
	mount -t 9p -o "trans=virtio,version=9p2000.L,msize=262144,$3" "$1" "$2"
}
mkdir /folder
share host /host ro,cache=loose
share work /folder rw
read -r work </folder/rig/path
read -r disks </folder/rig/disks
mount --move /folder "/host$work"

# Disks appear in any order, and there is no udev to give them stable names.
mkdir -p /dev/disk/by-id
for _ in $(seq 100); do
	[ "$(find /sys/block -name 'sd*' -o -name 'nvme*' | wc -l)" -lt "$disks" ] || break
	sleep 0.1
done
for disk in /sys/block/sd*; do
	serial=$(tail -c +5 "$disk/device/vpd_pg80")
	[ ! -e "/dev/disk/by-id/scsi-$serial" ] || serial=$serial-again
	ln -s "../../${disk##*/}" "/dev/disk/by-id/scsi-$serial"
done 2>/dev/null
ln -s /proc/self/fd /dev/fd

for folder in proc sys dev; do
	mount --bind /$folder /host/$folder
done
mount -t tmpfs none /host/run
chroot /host /usr/bin/env -C "$work" PATH=/usr/sbin:/usr/bin:/sbin:/bin TMPDIR=/run MDADM_NO_UDEV=1 \
	bash rig/guest.sh </dev/null
echo $? >"/host$work/rig/status"
sync
poweroff -f

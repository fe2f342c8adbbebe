# shellcheck shell=bash
# Helpers for scripts that run inside the virtual rig.
set -eE
trap 'echo "failed in the guest at line $LINENO: $BASH_COMMAND" >&2' ERR

disk() {
	readlink -f "/dev/disk/by-id/scsi-$1"
}

# From here on arrays are probed, assembled and put to use behind rigfit's back, as on a real machine.
start_udev() {
	unset MDADM_NO_UDEV
	export SYSTEMD_IGNORE_CHROOT=1
	/lib/systemd/systemd-udevd --daemon
	udevadm trigger --subsystem-match=block --settle
}

no_arrays_left() {
	lacks /proc/mdstat ' : active'
	[ -z "$(blkid -c /dev/null -t TYPE=linux_raid_member || true)" ]
}

# Waits until fio is at work on the point.
during() {
	PATIENCE=6000 eventually test -e "$1/fio.json"
}

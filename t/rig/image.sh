#!/bin/bash
# Builds the virtual rig's kernel and initramfs in the given folder, from Debian's kernel package,
# which is unpacked there and never installed.
set -eu
image=$1
here=$(cd "$(dirname "$0")" && pwd)
modules='virtio_pci 9pnet_virtio 9p crc32c_generic sd_mod virtio_scsi virtio_blk raid0 raid1 raid10
	raid456 ext4 dm_mod nvme mptsas megaraid_sas bcache'
PATH=$PATH:/usr/sbin:/sbin

mkdir -p "$image"
cd "$image"
if [ ! -e vmlinuz ]; then
	fetch() {
		package=$(apt-cache depends linux-image-amd64 | awk '/Depends: linux-image/ { print $2; exit }')
		apt-get download -qq -o APT::Sandbox::User="$(id -un)" "$package"
	}
	echo 'Fetching a kernel for the virtual rig'
	fetch || { [ "$(id -u)" = 0 ] && apt-get update -qq && fetch; } ||
		{ echo 'Run "apt-get update" as root, and try again' >&2 && exit 1; }
	rm -rf kernel
	dpkg-deb -x linux-image-*.deb kernel
	rm linux-image-*.deb
	depmod -b kernel "$(basename kernel/lib/modules/*)"
	cp kernel/boot/vmlinuz-* vmlinuz
fi

rm -rf root
mkdir -p root/{bin,modules,proc,sys,dev,host}
cp "$(command -v busybox)" root/bin/
cp "$here/init.sh" root/init
# shellcheck disable=SC2086 # a list of words
modprobe -C /dev/null -d kernel -S "$(basename kernel/lib/modules/*)" -a --show-depends $modules |
	awk '$1 == "insmod" && !seen[$2]++ { print $2 }' >paths
xargs -a paths -d '\n' cp -t root/modules
sed 's|.*/||' paths >root/modules/order
(cd root && find . | cpio --quiet -o -H newc) >initramfs.new
mv initramfs.new initramfs

#!/bin/sh
# Installs the missing Debian packages of the named sets; elsewhere, names them.
# Usage: packages.sh build|run|test|pages|rig|bench|lint|fuzz|man|deb...
set -eu

# Each entry is PACKAGE:PROOF, where the proof is a path, a header or a program.
entries() {
	case $1 in
	build) echo gcc:cc libc6-dev:stdio.h libgsl-dev:gsl/gsl_fit.h libjansson-dev:jansson.h \
		libinih-dev:ini.h libblkid-dev:blkid/blkid.h libmount-dev:libmount/libmount.h \
		libsmartcols-dev:libsmartcols/libsmartcols.h libhwloc-dev:hwloc.h libarchive-dev:archive.h \
			libcsv-dev:csv.h zlib1g-dev:zlib.h libzstd-dev:zstd.h libisal-dev:isa-l.h
		case $(uname -m) in x86_64 | i?86) echo libcpuid-dev:libcpuid/libcpuid.h ;; esac
		;;
	run) echo fio:fio gnuplot-nox:gnuplot ;;
	test) echo perl:prove jq:jq libcmocka-dev:cmocka.h procps:pgrep bsdutils:script locales:locale-gen \
		e2fsprogs:mkfs.ext4 xz-utils:xz zstd:zstd libfuse3-dev:fuse3/fuse_lowlevel.h fuse3:fusermount3 ;;
	rig) echo qemu-system-x86:qemu-system-x86_64 busybox-static:/usr/share/doc/busybox-static \
		kmod:depmod cpio:cpio mdadm:mdadm lvm2:vgcreate fdisk:sfdisk udev:udevadm bcache-tools:make-bcache ;;
	bench) echo sysstat:iostat time:/usr/bin/time ;;
	pages) echo chromium:chromium python3-jsonschema:/usr/lib/python3/dist-packages/jsonschema ;;
	fuzz) echo clang:clang libclang-rt-dev:/usr/share/doc/libclang-rt-dev ;;
	man) echo lowdown:lowdown groff-base:preconv ;;
	deb) echo build-essential:/usr/share/build-essential debhelper:dh lintian:lintian ;;
	lint) echo clang-format:clang-format clang-tidy:clang-tidy shellcheck:shellcheck ;;
	*)
		echo "packages.sh: unknown set \"$1\"" >&2
		exit 2
		;;
	esac
}

present() {
	case $1 in
	/*) [ -e "$1" ] ;;
	*.h) [ -e "/usr/include/$1" ] || [ -e "/usr/local/include/$1" ] ;;
	*) PATH=$PATH:/usr/sbin:/sbin command -v "$1" >/dev/null ;;
	esac
}

missing=
for name; do
	listed=$(entries "$name")
	for entry in $listed; do
		present "${entry#*:}" || missing="$missing ${entry%%:*}"
	done
done
[ -n "$missing" ] || exit 0

if ! command -v apt-get >/dev/null; then
	echo "Install your system's equivalents of these Debian packages, then try again:$missing" >&2
	exit 1
fi
as_root='env'
if [ "$(id -u)" != 0 ]; then
	if ! command -v sudo >/dev/null; then
		echo "Packages are missing, and there is no sudo. As root: apt-get install$missing" >&2
		exit 1
	fi
	as_root=sudo
fi
echo "Installing the missing packages:$missing"
$as_root apt-get update -qq
# shellcheck disable=SC2086 # a list of words
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $missing >/dev/null

#!/bin/sh
# Finds what the named sets of packages.txt lack. With apt it says so and installs them, unless
# PACKAGES=no; elsewhere it gives the command.
# Usage: packages.sh SET...
set -eu
PATH=$PATH:/usr/sbin:/sbin

has() {
	command -v "$1" >/dev/null
}

present() {
	# shellcheck disable=SC2086 # lists of words
	case $1 in
	/*) [ -e "$1" ] ;;
	*.h) printf '#if !__has_include(<%s>)\n#error\n#endif\n' "$1" | ${CC:-cc} ${CPPFLAGS:-} -E - >/dev/null 2>&1 ;;
	*) has "$1" ;;
	esac
}

system=other
! has dnf || system=dnf
! has apt-get || system=apt
needed='' extra=''
while read -r set proof debian redhat; do
	case " $* " in *" $set "*) ;; *) continue ;; esac
	package=$debian
	[ $system != dnf ] || package=$redhat
	[ $system != other ] || package=$proof
	[ "$package" != libcpuid-dev ] || [ "$(uname -m)" = x86_64 ] || continue
	if [ "$package" = - ] || present "$proof"; then
		continue
	elif [ "$set" = extra ] || [ "$set" = pages ]; then
		extra="$extra $package"
	else
		needed="$needed $package"
	fi
done <"$(dirname "$0")/packages.txt"
[ -n "$needed$extra" ] || exit 0

# Ends well if only extras are missing.
give_up() {
	[ -n "$needed" ] || exit 0
	printf '%s\n' "$@" 'With no network, see docs/install.md.' >&2
	exit 1
}

as_root='env'
[ "$(id -u)" = 0 ] || as_root=sudo
case $system in
dnf) give_up 'Packages are missing. Some are in the repository crb or powertools. As root:' "  dnf install$needed" ;;
other) give_up "Install the packages that have these programs and headers, then try again:$needed" ;;
esac
if [ "${PACKAGES:-yes}" = no ] || ! has $as_root; then
	give_up 'Packages are missing. As root:' "  apt-get install$needed$extra"
fi
echo "About to run: apt-get install$needed$extra"
if [ -t 0 ] && [ -t 1 ] && [ "${PACKAGES:-}" != yes ]; then
	printf 'Go on? [Y/n] '
	read -r answer
	case $answer in '' | [Yy]*) ;; *) give_up 'Nothing was installed.' ;; esac
fi

install() {
	$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" >/dev/null
}

$as_root apt-get update -qq || true
# shellcheck disable=SC2086 # a list of words
install $needed || give_up 'apt could not install them.'
for package in $extra; do
	install "$package" || echo "Going on without $package." >&2
done

#!/bin/sh
# Makes an installed tree relocatable: it gets every library that the program uses, and their notices.
# Usage: dist.sh TREE LAUNCHER
set -eu
tree=$1
notices=$tree/share/doc/rigfit/licenses
mkdir -p "$tree/lib/gconv" "$notices"
mv "$tree/bin/rigfit" "$tree/lib/program"
cp "$2" "$tree/bin/rigfit"
strip "$tree/lib/program" "$tree/bin/rigfit"

# Copies the notices of a library's package, and prints the source that it was built from.
notice() {
	if package=$(printf '%s\n' "$owners" | grep -m 1 -F "$(readlink -f "$1" | sed 's|^/usr||')"); then
		package=${package%%: *}
		cp "/usr/share/doc/${package%:*}/copyright" "$notices/${package%:*}"
		printf '%s\n' "$sources" | awk -v package="$package" '$1 == package { print $2, $3 }'
	elif package=$(rpm -qf "$1" 2>/dev/null); then
		rpm -qL "$package" | while read -r file; do [ ! -f "$file" ] || cat "$file"; done >"$notices/$package"
		rpm -q --qf '%{SOURCERPM}: %{LICENSE}\n' "$package"
	else
		echo "dist.sh: no package owns $1, so its licence is unknown" >&2
		return 1
	fi
}

ldd "$tree/lib/program" | sed -n 's|^[^/]*\(/.*\) (0x.*|\1|p' >"$notices/libraries"
# Each question to dpkg reads its whole database, so all are asked at once.
owners=$(xargs readlink -f <"$notices/libraries" | sed 's|^/usr||; p; s|^|/usr|' | xargs dpkg-query -S 2>/dev/null || true)
sources=$(dpkg-query -W -f '${binary:Package} ${source:Package} ${source:Version}\n' 2>/dev/null || true)
while read -r library; do
	case $library in
	*/ld-linux*) cp "$library" "$tree/lib/rigfit" ;;
	*) cp "$library" "$tree/lib" ;;
	esac
	case $library in */libc.so.*) gconv=$(dirname "$(readlink -f "$library")")/gconv ;; esac
	notice "$library"
done <"$notices/libraries" >"$notices/SOURCES"
rm "$notices/libraries"
sort -u -o "$notices/SOURCES" "$notices/SOURCES"
[ ! -d /usr/share/common-licenses ] || cp -RL /usr/share/common-licenses "$notices"

# For files that were saved as UTF-16 or UTF-32.
[ -d "$gconv" ] || gconv=/usr$gconv
for bits in 16 32; do
	cp "$gconv/UTF-$bits.so" "$tree/lib/gconv"
	for name in "UTF-${bits}LE" "UTF-${bits}BE"; do
		echo "module $name// INTERNAL UTF-$bits 1"
	done
done >"$tree/lib/gconv/gconv-modules"

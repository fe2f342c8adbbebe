#!/bin/bash
# Checks the tree in the present folder against a table such as scripts/layers.txt.
# Usage: layers.sh TABLE OBJECTS
# A module is a .c file with its header. It uses another if it includes its header or, by the
# objects in the folder OBJECTS, calls into it.
set -euo pipefail
table=$1
objects=$2
MOST_MODULES=15

mapfile -t tops < <(sed -nE 's|^([a-z]+).*|\1|p' "$table" | sort -u)
mapfile -t files < <(find "${tops[@]}" -name '*.[ch]' | sort)
mapfile -t sources < <(printf '%s\n' "${files[@]}" | grep '\.c$')

included() {
	awk '/^#include "/ { print FILENAME, $2 }' "${files[@]}" | sed -E 's/\.[ch] "/ /; s/\.h"$//'
}

linked() {
	(cd "$objects" && nm -AgP "${sources[@]/%.c/.o}") | awk '
		{ sub(/\.o:$/, "", $1) }
		$3 == "U" { users[$1, $2]; next }
		{ home[$2] = $1 }
		END { for (use in users) { split(use, part, SUBSEP); if (part[2] in home) print part[1], home[part[2]] } }'
}

uses=$({ included && linked; } | awk '$1 != $2' | sort -u)

against_the_order() {
	awk 'function place(module) { if (!(module in row)) sub(/\/[^\/]*$/, "", module); return module }
		NR == FNR { if (/^[a-z]/) { row[$1] = FNR; for (i = 2; i <= NF; i++) may[$1, $i] } next }
		{ from = place($1); to = place($2); top = to; sub(/\/.*/, "", top) }
		from != to && !(to in row && row[to] < row[from] && ((from, to) in may || (from, top "/*") in may)) {
			print $1 " uses " $2 ", but " from " may not use " to }' "$table" - <<<"$uses"
}

circles() {
	{ LC_ALL=C tsort <<<"$uses" 2>&1 >/dev/null || true; } |
		awk '/loop/ { printf "%sa circle:", (NR > 1 ? "\n" : ""); next } { printf " %s", $2 } END { if (NR) print "" }'
}

folders() {
	printf '%s\n' "${files[@]%.[ch]}" | sort -u | sed 's|/[^/]*$||' | sort | uniq -c |
		while read -r count folder; do
			grep -qE "^$folder( |$)" "$table" || echo "$folder is not in $table"
			[ "$count" -le $MOST_MODULES ] || echo "$folder has $count modules; the most is $MOST_MODULES"
		done
}

# only_in PATTERN FOLDERS COMPLAINT: no source outside those folders has a line like this.
only_in() {
	{ grep -HnE "$1" "${sources[@]}" || true; } | { grep -vE "^($2)/" || true; } | cut -d : -f 1,2 | sed "s|$| $3|"
}

faults=$(
	against_the_order
	circles
	folders
	only_in '(^|[^_[:alnum:]])(printf|puts|putchar|perror|exit)\(' cli 'prints or exits outside cli/'
	only_in '#include <(unistd|fcntl|dirent)\.h>' 'base/os|formats|collectors|harness|protect|plots|cli' 'reaches the operating system'
	only_in 'O_WRONLY|O_RDWR' 'base/os|harness/disks' 'opens a path for writing outside base/os/ and harness/disks/'
)
[ -z "$faults" ] || {
	printf 'Against the layering:\n%s\n' "$faults" >&2
	exit 1
}

#!/bin/sh
# Prints the optional libraries that a compiler can link, less those in $WITHOUT.
# Usage: features.sh COMPILER [FLAG...]
set -eu
for feature in isal:isa-l/raid.h cpuid:libcpuid/libcpuid.h csv:csv.h; do
	name=${feature%:*}
	case " ${WITHOUT:-} " in *" $name "*) continue ;; esac
	if printf '#include <%s>\nint main(void) { return 0; }\n' "${feature#*:}" |
		"$@" -x c -o /dev/null - "-l$name" 2>/dev/null; then
		echo "$name"
	fi
done

#!/bin/bash
# Fails if a folder includes from one that docs/architecture.md does not let it use, or if code
# prints or exits outside cli/, or touches a file in model/.
set -eu
cd "$(dirname "$0")/.."

declare -A may_use=(
	[base]=''
	[model]='base'
	[formats]='base|model'
	[collectors]='base|model'
	[harness]='base|model|formats|collectors'
	[protect]='base|model|formats'
	[plots]='base|model'
)

faults=$(
	for layer in "${!may_use[@]}"; do
		grep -rnE '^#include "' "$layer" | grep -vE "\"($layer|${may_use[$layer]:-$layer})/" || true
		grep -rnE '(^|[^_[:alnum:]])(printf|puts|putchar|perror|exit)\(' --include='*.c' "$layer" || true
	done
	grep -rnE '#include (<(unistd|fcntl|dirent)\.h>|"base/os/(file|draft|process)\.h")' model || true
)
[ -z "$faults" ] || {
	printf 'Against the layering:\n%s\n' "$faults" >&2
	exit 1
}

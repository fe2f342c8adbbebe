#!/bin/bash
# Fuzzes each parser, or those named. Findings and the grown corpus stay in build/fuzz.
# Usage: fuzz.sh SECONDS JOBS [PARSER...]
set -eu
cd "$(dirname "$0")/.."

fuzz() {
	local seconds=$1 name=$2 scratch status=0 out=build/fuzz/runs/$2
	mkdir -p "$out/corpus"
	scratch=$(mktemp -d -p /dev/shm)
	# A parser's own words are the quoted ones in the code that reads them.
	cat formats/*.c formats/*/*.c collectors/mdstat.c | grep -o '"[a-z0-9_. =-]\{2,24\}"' | sort -u >"$out/words"
	FUZZ_TARGET=$name FUZZ_FOLDER=$scratch build/fuzz/fuzzer -max_total_time="$seconds" -timeout=20 \
		-max_len=16384 -dict="$out/words" -artifact_prefix="$out/" "$out/corpus" "t/fuzz/samples/$name" \
		>"$out/log" 2>&1 || status=$?
	rm -r "$scratch"
	if [ $status = 0 ]; then
		echo "$name: no finding; $(tail -n 1 "$out/log")"
	else
		echo "$name: a finding; see $out/log, and keep the input as t/fuzz/samples/$name/found-*"
		return 1
	fi
}

export -f fuzz
if [ $# -gt 2 ]; then printf '%s\n' "${@:3}"; else ls t/fuzz/samples; fi |
	xargs -P "$2" -n 1 bash -c 'fuzz "$@"' bash "$1"

#!/bin/bash
# Inputs at their limits, each beside one a tenth as large.
. "$(dirname "$0")/lib.sh"

# tenfold WHAT SIZE FUNCTION: the function makes an input of a size, and times a command on it.
tenfold() {
	$3 $(($2 / 10)) && local small_ms=$ms small_mib=$mib
	$3 "$2"
	row "$1" ms "$ms" 'a tenth as many' "$small_ms"
	row 'the same' MiB "$mib" 'a tenth as many' "$small_mib"
}

import_anew() {
	timed 1 sh -c 'rm -rf "$1" && exec "$0" import "$2" ${3:+"$3"} -o "$1"' "$RIGFIT" "$@"
}

import_rows() {
	awk -v count="$1" 'BEGIN { print "workload,arrays,iops"
		for (i = 0; i < count; i++) { n = i % 24 + 1; print "w," n "," (n < 9 ? n : 9) * 1000 + i / 1000 } }' >rows.csv
	import_anew "rows$1" rows.csv
}

fit_rows() {
	timed 1 "$RIGFIT" fit "rows$1"
}

import_runs() {
	awk -v count="$1" '{ for (i = 0; i < count; i++) print }' one.terse >runs.terse
	import_anew runs runs.terse --arrays=1
}

check_family() {
	{ quick_recipe 'runtime = 1s' | sed /^bs/d && echo "vary.bs = $(seq -s ' ' -f %.0fk 4 4 $((4 * $1)))"; } >r.ini
	timed 1 "$RIGFIT" run r.ini --dry-run
}

timeout 60 fio --name=a --ioengine=null --size=1g --time_based --runtime=100ms --minimal >one.terse
tenfold 'import, 100,000 rows of CSV' 100000 import_rows
tenfold 'fit, 100,000 points' 100000 fit_rows
tenfold 'import, 100,000 terse reports in one file' 100000 import_runs
tenfold 'dry run, a family of 250 block sizes' 250 check_family

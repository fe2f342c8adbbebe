#!/bin/bash
# The HTML report.
. "$(dirname "$0")/lib.sh"

self_contained() {
	paper_results out
	rigfit report out --json
	holds stdout '.findings.w == "saturates at 6 arrays, 193K IOPS, then falls to 155K at 8 arrays (measured)"'
	grep -m 1 'class="finding"' out/report.html | has - 'saturates at 6 arrays, 193K IOPS'
	[ "$(grep -c '<svg' out/report.html)" = 5 ]
	[ "$(grep -cE "(src|href)=[\"'][^#d]" out/report.html || true)" = 0 ]
	[ -z "$(grep -oE " id=[\"'][^\"']*" out/report.html | sort | uniq -d)" ]
}

restyle() {
	paper_results out
	rigfit report out -o 'for boss/lab.html'
	cd 'for boss/lab-plots'
	has w-iops.dat '6 193000 193000 193000'
	for plot in iops dae cpu latency residuals; do
		mv w-$plot.svg before.svg
		gnuplot w-$plot.gp
		cmp before.svg w-$plot.svg
	done
}

other_profile() {
	paper_results big
	rigfit fit big --model chassis
	echo '8 1 0 87000 1' | made_results out
	rigfit report out -p big/profile.json
	has out/report.html '100.0% off on average'
}

no_gnuplot() {
	paper_results out
	status=0
	PATH=$PWD "$RIGFIT" report out 2>stderr || status=$?
	[ $status = 1 ]
	has stderr 'gnuplot is not installed'
	[ ! -e out/report.html ]
}

check 'one page, with the finding first and nothing fetched' self_contained
check "each plot's script and data redraw it" restyle
check "draws another run's profile over these points" other_profile
check 'says so when gnuplot is missing' no_gnuplot
done_testing

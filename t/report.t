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

# 150,000 less 10%, and that less 20%.
assumed_losses() {
	printf '%s\n' '1 1 0 45000 1' '2 1 0 88000 2' '3 1 0 125000 3' '4 1 0 150000 4' | made_results out
	rigfit report out
	has out/report.html '10.0%, 20.0%'
	grep -E '^2 135000( |$)' out/report-plots/w-dae.dat
	grep -E '^3 108000( |$)' out/report-plots/w-dae.dat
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
check 'the DAE plot draws the losses that the report prints' assumed_losses
check 'says so when gnuplot is missing' no_gnuplot
done_testing

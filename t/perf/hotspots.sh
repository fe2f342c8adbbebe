#!/bin/bash
# The simulator on one core, beside MQSim if $MQSIM is its built checkout; and how it scales.
. "$(dirname "$0")/lib.sh"

one_core=(taskset -c "$(taskset -cp $$ | grep -o '[0-9]*$')")
# Each run simulates every request four times: for the baseline, with management, and on two stripes.
rate() {
	calc "4 * $1 / $ms / 1000"
}

# One-page requests in DiskSim's form, which both programs read.
"$TOOLS/make_trace" csv 5000000 1000000 4096 30 |
	awk -F , 'NR > 1 { printf "%.0f 0 %.0f 8 %d\n", $1 * 100, $3 / 512, $2 == "R" }' >long.trace
timed 3 "${one_core[@]}" "$RIGFIT" hotspots long.trace
ours=$(rate 5e6)
if [ -n "$MQSIM" ]; then
	head -n 200000 long.trace >short.trace
	sed -n '1,/<\/IO_Scenario>/p' "$MQSIM/workload.xml" | head -n 2 >workload.xml
	awk '/<IO_Scenario>/ { block = "" } { block = block $0 "\n" }
		/<\/IO_Scenario>/ && block ~ /File_Path/ { printf "%s</MQSim_IO_Scenarios>\n", block; exit }' \
		"$MQSIM/workload.xml" | sed "s|<File_Path>.*<|<File_Path>$PWD/short.trace<|" >>workload.xml
	cp "$MQSIM/ssdconfig.xml" .
	timed 1 "${one_core[@]}" "$MQSIM/MQSim" -i ssdconfig.xml -w workload.xml </dev/null
	long_ms=$ms
	head -n 1000 long.trace >short.trace
	timed 1 "${one_core[@]}" "$MQSIM/MQSim" -i ssdconfig.xml -w workload.xml </dev/null
	row 'hotspots, a trace, one core' 'M requests/s' "$ours" 'MQSim, less its start' "$(calc "199 / ($long_ms - $ms)")"
else
	echo 'Set MQSIM to its built checkout, to measure beside it.' >&2
	row 'hotspots, a trace, one core' 'M requests/s' "$ours" 'the aim' 2
fi

for workload in fin g-eigen; do
	timed 3 "${one_core[@]}" "$RIGFIT" hotspots -w $workload --requests 2M
	short_ms=$ms short_mib=$mib
	timed 2 "${one_core[@]}" "$RIGFIT" hotspots -w $workload --requests 20M
	row "hotspots, $workload, one core" 'M requests/s' "$(rate 20e6)" 'the aim' 2
	row "hotspots, $workload, 20M requests" ms "$ms" '2M requests' "$short_ms"
	row "hotspots, $workload, 20M requests" MiB "$mib" '2M requests' "$short_mib"
done
timed 0 "$RIGFIT" hotspots -w web --requests 20M --speed 100
row 'hotspots, overloaded 35 times' MiB "$mib" 'not overloaded' "$short_mib"
timed 3 "${one_core[@]}" "$RIGFIT" hotspots -w fin --sweep
alone_ms=$ms
timed 3 "$RIGFIT" hotspots -w fin --sweep
row "hotspots --sweep, $(nproc) cores" ms "$ms" 'one core' "$alone_ms"

#!/bin/bash
# What import reads in fio's output besides the rates, and what it refuses to guess.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/import_lib.sh"

load=randread-4k-d8-j1

# point FILE FILTER: the filter is true of the only point in the file.
point() {
	rm -rf out
	rigfit import "$1" -o out --json
	holds stdout ".points | length == 1 and (.[0] | $2)"
}

# writer IOPS FILTER: a report of writes at depth 1 that take 100 us, and 300 us at the 99th percentile.
writer() {
	job a "$1" '."job options" += {rw: "write", iodepth: "1"} | .write = .read | .read = {} |
		.write += {lat_ns: {mean: 1e5}, clat_ns: {mean: 1e5, percentile: {"50.000000": 9e4, "99.000000": 3e5}}} | '"$2" | report
}

syncs_in_json() {
	local sync='.sync.lat_ns = {mean: 9e5, percentile: {"50.000000": 8e5, "90.000000": 2e6, "99.000000": 5e6}}'
	writer 1000 "$sync | .sync.lat_ns.N = 60000" >each.json
	point each.json '.latency_us == 1000 and .requests_in_flight == 1 and .latency_p99_us >= 5000 and .latency_p99_us <= 5300'
	# The slowest 1% of the writes are the slowest 10% of those with a sync.
	writer 5000 "$sync | .sync.total_ios = 30000" >tenth.json
	point tenth.json '.latency_us == 190 and (.latency_p99_us | near(2100; 0.01)) and .write_latency_us.p50 == 90'
	writer 1000 "$sync | .read.short_ios = 60000" >stray.json
	point stray.json '.latency_us == 1000 and .invalid == null'
	writer 1000 '."job options".fsync = "1"' >untimed.json
	point untimed.json '.latency_us == null and .latency_p99_us == null'
	has stderr 'their latency is unknown'
	writer 1000 '."job options".end_fsync = "1" | .usr_cpu = 5' >end.json
	point end.json '.latency_us == 100'
	has stderr 'the closing sync'
	writer 1000 "$sync"' | .sync.lat_ns += {N: 60000, mean: 9e6} | ."job options".iodepth = "2"' >queued.json
	point queued.json '.requests_in_flight | near(2; 0.001)'
}

syncs_in_text_and_terse() {
	text_report randwrite 0 5000 >plain.txt
	sed 's/total=0,50000,0,0/total=0,50000,0,25000/; /cpu  /i\
  fsync/fdatasync/sync_file_range:\
    sync (msec): min=0, max=9, avg= 1.00, stdev= 0.50\
    sync percentiles (usec):\
     | 50.00th=[  900], 98.00th=[ 7000], 99.00th=[ 8000]' plain.txt >fsync.txt
	point fsync.txt '.latency_us == 1300 and (.latency_p99_us | near(7800; 0.001))'
	sed 's/,25000 short=0,/,0 short=25000,/; s/8=99.9%/8=149.9%/' fsync.txt >fdatasync.txt
	point fdatasync.txt '.latency_us == 1300 and .invalid == null'
	imports 'randwrite-4k-d8-j1 1 1 5000, randwrite-4k-d8-j1-libaio-unknown-fsync2 1 1 5000' plain.txt fsync.txt
	terse_row a 0 1000 100 '200.0%;0.0%;0.0%;0.0%;0.0%;0.0%;0.0%' >sync.terse
	point sync.terse '.iops == 1000 and .latency_us == null and .latency_p99_us == null'
	has stderr 'their latency is unknown'
}

real_syncs() {
	local form
	timeout 60 fio --name=a --filename=f --size=256k --rw=randrw --fdatasync=1 --output-format=json,normal >run
	sed -n '/^{/,/^}/p' run >run.json
	sed '/^{/,/^}/d' run >run.txt
	for form in json txt; do
		rigfit import run.$form -o $form --json
		holds stdout '$fio[0].jobs[0] as $j | ($j.sync.lat_ns.N // ([$j.iodepth_level[]] | add / 100 - 1) * 64) as $syncs | .points[0] |
			.invalid == null and (.write_latency_us.mean * 1000 |
			near($j.write.lat_ns.mean + $j.sync.lat_ns.mean * $syncs / $j.write.total_ios; 0.02))' --slurpfile fio run.json
	done
}

settling() {
	job a 100 '.steadystate = {ss: "iops:2.0%", attained: 0, criterion: "7.5%", data: {iops_mean: 60}}' | report >no.json
	point no.json '.steady_state == {criterion: "iops:2.0%", attained: false, seconds: 60, reached: 7.5}'
	has stderr 'no steady state'
	jq '.jobs[0].steadystate.attained = 1' no.json >late.json
	point late.json '.steady_state.attained'
	has stderr 'the run settled at 60 IOPS'
	jq '.jobs[0].steadystate.data.iops_mean = 99' late.json >yes.json
	point yes.json '.steady_state.attained and .warnings == []'
	text_report randread 9000 0 | sed '/latency  /a\  steadystate  : attained=no, bw=35.2MiB/s (36.9MB/s), iops=9000, iops slope=-1.250%' >no.txt
	point no.txt '.steady_state == {criterion: "iops_slope", attained: false, seconds: 10, reached: -1.25}'
	has stderr 'no steady state'
}

errors_and_losses() {
	job a 100 '.total_err = 3' | report >errors.json
	point errors.json '.invalid | contains("3 in all")'
	has stderr 'fits leave a run out'
	text_report randread 9000 0 | sed '/issued/a\     errors    : total=2, first_error=5/<Input/output error>' >errors.txt
	point errors.txt '.invalid | contains("I/O error")'
	terse_row a 9000 0 100 '' ';sda;9;0;0;0;9;0;9;99.00%;2;5' >errors.terse
	point errors.terse '.invalid | contains("I/O error")'
	job a 100 '.read.short_ios = 6' | report >few.json
	point few.json '.invalid == null'
	has stderr "6 of fio's 6,000 requests were cut short or dropped"
	text_report randread 9000 0 | sed 's/dropped=0/dropped=9000/' >many.txt
	point many.txt '.invalid | contains("9,000 of")'
}

in_flight() {
	job a 24000 'del(.job_runtime) | .read.lat_ns.mean = 1e6' | report >hidden.json
	imports 'randread-4k-d8-j3 1 1 24000' hidden.json
	has stderr 'a group of 3 jobs'
	job a 24000 '.read.lat_ns.mean = 1e6' | report >known.json
	imports "a-$load 1 1 24000" known.json
	has stderr '24 requests in flight'
	job a 8000 '.read.lat_ns.mean = 1e6 | .usr_cpu = 5' | report >full.json
	point full.json '.warnings == []'
	terse_row a 39000 0 100 >group.terse
	imports 'a-read-4k-d1-j4 1 1 39000' group.terse
	terse_row a 127500 0 1000 '0.1%;0.1%;0.1%;0.1%;0.1%;0.1%;100.0%' >deep.terse
	imports 'a-read-4k-d128-j1 1 1 127500' deep.terse
	text_report randread 100 0 >paced.txt
	point paced.txt '.warnings[0] | contains("no request in flight")'
	job a 100 '.read.lat_ns.mean = 1e5 | .usr_cpu = 5 | ."job options".rate_iops = "100"' | report >paced.json
	point paced.json '.warnings == []'
	job a 100 '.latency_target = 1000 | .latency_depth = 3' | report >target.json
	imports 'randread-4k-d3-j1 1 1 100' target.json
}

percentiles() {
	local block
	for block in 'slat' 'clat prio 1/0 (30.00% of IOs)' 'lat prio 0/0/0 (70.00% of IOs)' 'high prio (30.00%) clat'; do
		text_report randread 9000 0 | sed "/cpu  /i\\    $block percentiles (nsec):\\n     | 99.00th=[    7]" >r.txt
		point r.txt '.latency_p99_us == 1200 and .latency_us == 800'
	done
	text_report randread 9000 0 | sed '/clat percentiles/i\     lat percentiles (msec):\n     | 99.00th=[    2]' >whole.txt
	point whole.txt '.latency_p99_us == 2000'
	text_report randread 9000 0 | sed '/^ *lat (/d' >parts.txt
	point parts.txt '.latency_us == 800'
	job a 8000 '.read += {lat_ns: {mean: 1e6}, slat_ns: {mean: 999000}, clat_ns: {mean: 1000, max: 3000, percentile: {"99.000000": 2000}}}' | report >blocked.json
	point blocked.json '.latency_us == 1000 and .latency_p99_us == null'
	has stderr 'being submitted'
}

mixes() {
	text_report randrw 6700 3300 >odd.txt
	imports 'randrw67-4k-d8-j1 1 1 10000' odd.txt
	text_report randrw 9000 0 | sed 's/ read: / mixed: /' >unified.txt
	imports 'a-randrw-4k-d8-j1 1 1 9000' unified.txt
	holds stdout '.points[0] | .read_iops == null and (.warnings[0] | contains("hides the mix"))'
	rigfit fit out -o out/profile.json
	rigfit predict -p out/profile.json --arrays 1
	has stdout 9,000
	refuses '--read-percent needs' predict -p out/profile.json --arrays 1 --read-percent 50
	rigfit export out --all -o all.csv
	imports 'a-randrw-4k-d8-j1 1 1 9000' all.csv
	terse_row a 9000 0 100 | cut -d';' -f1-46,88- >unified.terse
	imports 'a-mixed-4k-d1-j1 1 1 9000' unified.terse
	terse_row a 0 0 0 >trim.terse
	point trim.terse '(.workload | startswith("a-trim-")) and (.invalid | contains("leaves trims out"))'
}

sizes() {
	local printed bytes wanted
	while read -r printed bytes wanted; do
		text_report read 1000 0 | sed "s/4096B/$printed/g; s/(40000KiB/($((bytes * 10))kB/" >r.txt
		imports "read-$wanted-d8-j1 1 1 1000" r.txt
	done <<-END
		32.8kB 32768 32k
		1049kB 1048576 1024k
		62.5KiB 64000 64000
		97.7KiB 100000 100000
		2300B 2300 2300
	END
	text_report rw 5000 5000 | sed 's/(W) 4096B-4096B/(W) 64.0KiB-64.0KiB/' >two.txt
	imports 'rw50-4k,64k-d8-j1 1 1 10000' two.txt
	job a 10 '."job options".bs = "4KiB" | .read.io_bytes = 600 * 4000' | report >decimal.json
	imports 'randread-4000-d8-j1 1 1 10' decimal.json
	jq '."global options".kb_base = "1000" | .jobs[0]."job options".bs = "4k"' decimal.json >swapped.json
	imports 'randread-4000-d8-j1 1 1 10' swapped.json
}

# Wherever the file ends, the rate is right, or the file is refused.
cut_short() {
	local lines status
	{
		text_heading a randrw && echo 'Starting 2 processes'
		text_job a 6000 3000 && text_job a 6000 3000
		echo 'Run status group 0 (all jobs):'
	} >whole.txt
	for ((lines = 3; lines <= $(wc -l <whole.txt); lines++)); do
		rm -rf out
		head -n $lines whole.txt | head -c -9 >cut.txt
		status=0
		"$RIGFIT" import cut.txt --arrays 1 -o out --json >stdout 2>stderr || status=$?
		if [ $status = 0 ]; then
			holds stdout '.points[0] | .iops == 18000 and (.warnings | length == 1 or $last)' --argjson last "$(grep -q 'Run status group' cut.txt && echo true || echo false)"
		else
			[ $status = 2 ]
			grep -qE 'cut.txt:[0-9]+: ' stderr
		fi
	done
	[ $status = 0 ]
	{ text_report randread 9000 0 && text_job a 8000 0 | head -n 1; } >interim.txt
	imports "$load 1 1 9000" interim.txt
	has stderr 'left out a report of interim.txt: line 18'
	{ text_job a 9000 0 && printf '%s\n' 'Run status group 0 (all jobs):' '   READ: bw=1, io=703MiB (737MB), run=10000-10000msec'; } >top.txt
	refuses 'top.txt:13: the group did more I/O than the jobs above it' import top.txt -o other
	text_report randrw 6000 3000 | grep -v 'write:' >filtered.txt
	refuses 'filtered.txt:5: the rates of this job' import filtered.txt -o other
}

odd_reports() {
	local idle
	idle=$(text_job burner 0 0 | sed 's/total=0/total=1/')
	{ text_report randread 9000 0 | head -n -1 | sed 's/Starting 1/Starting 2/' && echo "$idle" && echo 'Run status group 0 (all jobs):'; } >cpuio.txt
	imports "$load 1 1 9000" cpuio.txt
	{ terse_row a 9900 0 0 '' ';sda;1;0;0;0;9;0;9;9.00%' && terse_row a 9000 0 100 '' ';sda;9;0;0;0;9;0;9;9.00%'; } >ramp.terse
	imports 'a-read-4k-d1-j1 1 1 9000' ramp.terse
	job a 8000 '.read += {iops: null, lat_ns: {mean: 1e6, stddev: "?"}} | .iodepth_level = {"1": 100}' | report | sed 's/"?"/NaN/' >offload.json
	point offload.json '.iops == 8000 and .warnings == []'
}

client_text() {
	local host
	{
		for host in x y; do text_heading "<$host> a" randread; done
		printf '<%s> Starting 1 process\n' x y
		for host in 9000 8000; do text_job a $host 0 && echo 'Run status group 0 (all jobs):'; done
		text_job 'All clients' 17000 0
	} >client.txt
	imports "$load 2 1 17000" client.txt
}

many_points() {
	local row
	row=$(terse_row a 9000 0 100)
	jq -nr --arg row "$row" 'range(4100) | . as $i | $row | sub(";a;0;"; ";a;\($i % 2);")' >many.terse
	rigfit import many.terse --arrays 1 -o out
	has stdout 'Imported 4100 points into out, which has 1 workload'
	jq -nr --arg row "$row" 'range(4097) | . as $i | $row | sub(";a;0;"; ";a\($i);\($i % 2);")' >names.terse
	refuses 'names.terse: would take the results over the limit' import names.terse -o other
}

shared_cases() {
	local files wanted filter
	[ -e "$SHARED/cases/fio-kubestr" ] || skip "the cases are not in $SHARED"
	cp -r --no-preserve=mode "$SHARED"/cases/fio-* .
	while IFS='#' read -r files wanted filter; do
		# shellcheck disable=SC2086 # it is a pattern
		imports "$wanted" fio-$files
		holds stdout ".points[0] | ${filter:-true}"
	done <<-'END'
		cut-text/whole.txt#randrw70-8k-d4-j1 1 1 40422#.warnings == []
		kb-base/base1000.txt#read-16k-d1-j1 1 1 3268
		kb-base/kib.json#randread-64000-d1-j1 1 1 3214
		kubestr/in.json#randread-4k-d2-j1 1 1 2538
		log-prefix/in.txt#randread-4k-d1-j1 1 1 2647#.invalid == null
		numjobs-hidden/in#randread-4k-d1-j1 1 1 10000, randread-4k-d1-j8 1 1 80000
		sync-latency/in.json#write-2300-d1-j1 1 1 5827#(.latency_us | near(170.4; 0.005)) and .latency_p99_us >= 248.8
		targets-as-repeats/in.json#randread-4k-d1-j1 1 1 6123, randread-4k-d1-j1-on-slow 1 1 241
		terse-trim/trim.terse#j-trim-unknown-d1-j1 1 1 0#.invalid | contains("version 3 leaves trims out")
		unified-text/reads*#mix-randrw-4k-d1-j1 1 1 1960, mix-randrw-4k-d1-j1 1 1 9424#any(.warnings[]; contains("hides the mix"))
		unified-text/writes.terse#w-mixed-4k-d1-j1 1 1 4885#any(.warnings[]; contains("hides the mix"))
	END
	refuses 'cut.txt:5: the report is cut short' import fio-cut-text/cut.txt -o cut
	jq -nr --rawfile run fio-4200-points/one-run.terse 'range(2100) | $run | rtrimstr("\n")' >many.terse
	rigfit import many.terse --arrays 1 -o many
	has stdout 'Imported 4200 points into many, which has 2 workloads'
}

check "a write's latency includes its syncs, or is unknown" syncs_in_json
check 'likewise in text and terse output' syncs_in_text_and_terse
check "and in the reports of this machine's fio" real_syncs
check 'a run that did not settle, or settled late, says so' settling
check 'errors and lost requests are read in every form' errors_and_losses
check 'requests in flight show hidden jobs, depths and pauses' in_flight
check 'percentiles are those of the whole latency, or of completion' percentiles
check 'a mix is counted, or unknown' mixes
check 'rounded sizes and kb_base give the true size' sizes
check 'text that is cut short gives no wrong rate' cut_short
check 'a job that only computes, a terse ramp, and a lost rate' odd_reports
check "the hosts in a client's text add up" client_text
check 'the limit on workloads does not count points' many_points
check 'the shared cases' shared_cases
done_testing

#!/bin/bash
# What import makes of fio's output: which jobs ran together, and what they did.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/import_lib.sh"
. "$(dirname "$0")/random_jobs.sh"

load=randread-4k-d8-j1

# at SECONDS: a filter that starts a job then.
at() { echo ".job_start = 1e12 + $1 * 1000"; }

start_times() {
	local order
	job a 10 "$(at 0)" >1.row
	job b 20 ".groupid = 1 | $(at 0.01)" >2.row
	job c 40 ".groupid = 1 | $(at 60.2)" >3.row
	for order in "1 2 3" "3 1 2" "2 3 1"; do
		for row in $order; do cat "$row.row"; done | report >r.json
		imports "$load 2 1 30, $load 1 1 40" r.json
		[ ! -s stderr ]
	done
	{ job a 10 "$(at 0)" && job b 20 "$(at 30)"; } | report >late.json
	imports "$load 2 1 20" late.json
	holds stdout '.points[0] | .seconds == 90 and (.warnings[0] | contains("do not add up"))'
}

barriers() {
	local elapsed wanted
	while IFS='|' read -r elapsed wanted; do
		{ job a 10 && job b 20 '.groupid = 1'; } | report ".jobs[].elapsed = $elapsed" >r.json
		imports "$wanted" r.json
		[ ! -s stderr ]
	done <<-END
		61|$load 2 1 30
		121|$load 1 1 10, $load 1 1 20
	END
	jq '.jobs[].elapsed = 300' r.json >laid_out.json
	imports "$load 1 1 10, $load 1 1 20" laid_out.json
	has stderr 'which of them ran together is assumed'
	for option in '.startdelay = "1m"' '.wait_for = "a"'; do
		{ job a 10 && job b 20 ".\"job options\"$option"; } | report >r.json
		imports "$load 1 1 10, $load 1 1 20" r.json
	done
}

unequal_times() {
	{ job b 60 '.read |= (.runtime = 10000 | .total_ios /= 6 | .io_bytes /= 6)' && job a 10; } | report >early.json
	imports "$load 2 1 20" early.json
	{ job b 0 && job a 10; } | report >dead.json
	imports "$load 1 1 10" dead.json
	has stderr 'left out 1 job that did no I/O'
	job a 10 '."job options" += {rw: "write", verify: "md5"} | .write = .read | .read |= (.runtime = 20000 | .iops = 30)' | report >verify.json
	imports 'write-4k-d8-j1 1 1 15' verify.json
	job a 90 '."job options".ramp_time = "100" | .elapsed = 61' | report >ramp.json
	rigfit import ramp.json -o ramp --json
	holds stdout '.points[0].invalid | contains("within the ramp")'
	job a 10 '."job options".ramp_time = "100" | .elapsed = 161' | report '.timestamp_ms += 1e5' >>ramp.json
	imports "$load 1 1 10" ramp.json
}

counters() {
	local filter wanted doubt
	while IFS='#' read -r filter wanted doubt; do
		job a 100 "$filter" | report >r.json
		imports "$wanted 1 1 100" r.json
		has stderr "$doubt"
	done <<-'END'
		.read.io_bytes *= 16#a-randread-64k-d8-j1#another block size
		.write = .read | .read = {}#a-write-4k-d8-j1#another direction
		."job options".rw = "randrw"#a-randrw100-4k-d8-j1#another share of reads
		.iodepth_level = {"32": 99}#a-randread-4k-d32-j1#another queue depth
		.iodepth_level = {"1": 100}#randread-4k-d8-j1#queue depth 8 was not reached
		.job_runtime *= 3#randread-4k-d8-j3#merged several job sections
	END
	job a 10 | report '."global options".filename = "g"' | sed 's/"filename": "a"/"filename": "x", "loops": "1", &/' >files.json
	imports 'randread-4k-d8-j0.3333 3 1 10' files.json
	job a 10 '.read |= (.io_bytes /= 1024 | .lat.mean = 250 | .clat.percentile."99.000000" = 900)' | report '."fio version" = "fio-2.2.10"' >old.json
	imports "$load 1 1 10" old.json
	holds stdout '.points[0] | .latency_us == 250 and .latency_p99_us == 900'
}

old_text() {
	cat >old.txt <<-'END'
		db: (g=0): rw=randwrite, bs=4K-4K/16K-16K/4K-4K, ioengine=libaio, iodepth=4
		fio-2.2.10
		db: (groupid=0, jobs=2): err= 0: pid=7: Mon Jan  4 10:00:00 2016
		  write: io=1562.5MB, bw=160000KB/s, iops=10000, runt= 10000msec
		     lat (msec): min=0, max=9, avg= 0.80, stdev= 0.10
		     issued    : total=r=0/w=100000/d=0, short=r=0/w=0/d=0
		Run status group 0 (all jobs):
	END
	cat old.txt old.txt | sed 's/$/\r/' >twice.txt
	imports 'randwrite-16k-d4-j2 1 1 10000, randwrite-16k-d4-j2 1 1 10000' twice.txt
	holds stdout '.points[0] | .latency_us == 800 and .bytes_per_s == 163840000'
}

forms() {
	local version form
	for version in 2 3 4 5; do
		timeout 60 fio --name='a job' --ioengine=psync --filename=f --size=2M --bs=16k --rw=randrw --rate_iops=300 \
			--output-format=json,normal,terse --terse-version=$version >run
		split_forms run
		for form in txt terse; do
			rm -rf out
			rigfit import run.$form -o out --json
			holds stdout '$fio[0].jobs[0] as $job | .points | length == 1 and (.[0] | (.workload | test("rw[0-9]+-16k-d1-j1$")) and
				(.iops | near(($job.read.total_ios + $job.write.total_ios) * 1000 / ([$job.read.runtime, $job.write.runtime] | max); 0.06)) and
				(.write_latency_us.mean | near($job.write.lat_ns.mean / 1000; 0.02)) and
				(.write_latency_us.p90 - $job.write.clat_ns.percentile."90.000000" / 1000 | fabs) <= 1 + .write_latency_us.p90 / 10)' --slurpfile fio run.json
		done
	done
	sed 's/^\(\([^;]*;\)\{5\}\)/\11,/' run.terse >marked.csv
	refuses 'marked.csv:1: is a line of' import marked.csv -o other
	cut -d';' -f1-60 run.terse >cut.csv
	refuses "cut.csv:1: is a line of fio's terse output, with fields missing" import cut.csv -o other
}

logs() {
	mkdir runs
	job a 10 '.iodepth_level = {"1": 100}' | report | tee runs/{1,2}.json >runs/n3_bw.json
	echo '1, 2, 0' | tee runs/a_{bw,iops,clat,clat_hist}.12.log >runs/a_lat.1.log.host
	rigfit import runs -o out --json
	holds stdout '.skipped == [] and (.points | length == 3)'
	[ "$(wc -l <stderr)" = 1 ]
	has stderr 'runs/1.json and 2 other files: queue depth 8'
}

random_jobs() {
	tar -xf "$ROOT/t/fixtures/random-jobs.tar.xz"
	judge_jobs false
}

check 'start times say which jobs ran together, in any order of rows' start_times
check 'without them, barriers, delays and the length of the run do' barriers
check 'rates over different times do not add, and the ramp is no run' unequal_times
check 'the counters overrule the printed options' counters
check "fio 2's text, twice in one file" old_text
check "text and each terse version give the figures of the same run's JSON" forms
check 'logs are passed over, and a doubt is named once' logs
check 'stored reports of random job files give their known rates, or a doubt' random_jobs
done_testing

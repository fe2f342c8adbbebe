#!/bin/bash
# The columns of CSV: sizes, bandwidth, mixes, depths and jobs, and all that export --all writes.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/import_lib.sh"

# reads FILTER LINE...: the filter is true of the results that those lines give.
reads() {
	printf '%s\n' "${@:2}" >in.csv
	rm -rf out
	rigfit import in.csv -o out --json
	holds stdout "$1"
}

# rejects MESSAGE LINE...
rejects() {
	printf '%s\n' "${@:2}" >bad.csv
	refuses "bad.csv:$1" import bad.csv -o never
}

names_are() {
	holds stdout '[.points[].workload] | join(" ") == $names' --arg names "$1"
}

# A link of 4 GB/s carries 4e9 / 131,072 reads of 128 KiB a second.
a_link_can_be_stated() {
	local column
	for column in bs:128k:128k 'bytes_per_s:524288000:1048576000' 'BW (MiB/s):500:1000'; do
		IFS=: read -r name one two <<<"$column"
		reads true "workload,arrays,iops,$name" "read,1,4000,$one" "read,2,8000,$two"
		rigfit fit out
		rigfit predict -p out --arrays 24 --limit link=4GB/s --json
		holds stdout '.iops | near(4e9 / 131072; 0.02)'
	done
	reads true workload,arrays,iops,iodepth read,1,4000,8 read,2,8000,8
	rigfit fit out
	refuses 'the size of a request of "read" is unknown' predict -p out --arrays 24 --limit link=4GB/s
}

sizes_as_people_write_them() {
	local size
	for size in 4k 4K 4KiB '4 KB' 4096 4096.0 '"4,096"' '4096 B' '8 sectors' 0.00390625M; do
		reads '.workloads.w.options.bs == "4k"' workload,arrays,iops,bs "w,1,100,$size"
	done
	for size in 'bs (KiB)' 'Block size [kB]' bs_kb 'BS in KiB' 'bs（KiB）'; do
		reads '.workloads.w.options.bs == "64k"' "workload,arrays,iops,$size" w,1,100,64 w,2,200,64k
	done
	reads '.workloads.w.options.bs == "512"' 'workload;arrays;iops;bs' ';;IO/s;KiB' 'w;1;100;0,5'
	reads '.workloads.w.options.bs == "4k,64k"' workload,arrays,iops,bs 'w,1,100,"4k,64k"'
}

rates_and_times_as_people_write_them() {
	local pair
	for pair in 'bytes_per_s|1500000000' 'bytes_per_s|1,5 GB/s' 'bytes_per_s|1,5E+09' 'Bandwidth (MB/s)|1500' \
		'bw_MB_s|1500' 'MB/s|1.500,0' 'Throughput [Gb/s]|12' 'bandwidth|12 Gbps' 'bytes_per_s (kB/s)|1 500 000'; do
		reads '.points[0].bytes_per_s == 1.5e9' "workload;arrays;iops;${pair%|*}" "w;1;1000;${pair#*|}"
	done
	for pair in 'latency_us|250' 'latency_us|0,25 ms' 'Latency (ms)|0,25' 'latency [µs]|250' 'lat_ns|250000'; do
		reads '.points[0].latency_us | near(250; 1e-9)' "workload;arrays;iops;${pair%|*}" "w;1;1000;${pair#*|}"
	done
	reads '.points[0] | .iops == 45000 and .bytes_per_s == 176 * 1048576' \
		workload,arrays,iops,bandwidth -,-,kIOPS,MiB/s w,1,45,176
	for pair in 'read_percent|70' 'read_percent|70%' 'Read %|70,0' 'rwmixread|70/30' 'read_percent (fraction)|0,7'; do
		reads '.workloads.randrw.options == {rw: "randrw", rwmixread: "70", bs: "unknown"}' \
			"workload;arrays;iops;${pair%|*}" "randrw;1;1000;${pair#*|}"
	done
}

unlike_rows_stay_apart() {
	reads '[.points[].repeat] == [1, 2, 1, 1, 1, 1]' workload,arrays,iops,bs,iodepth,jobs,read_percent \
		randrw,1,10,4k,8,1,70 randrw,1,11,4096,8,1,70% randrw,1,20,8k,8,1,70 randrw,1,30,4k,16,1,70 \
		randrw,1,40,4k,8,2,70 randrw,1,50,4k,8,1,100
	names_are 'randrw70-4k-d8-j1 randrw70-4k-d8-j1 randrw70-8k-d8-j1 randrw70-4k-d16-j1 randrw70-4k-d8-j2 randrw100-4k-d8-j1'
	has stderr '"randrw" names unlike runs, which stay apart as randrw70-4k-d8-j1, '
	rigfit fit out --json
	holds stdout '[.workloads[].family] | unique == ["randrw"]'
	reads true workload,arrays,iops,MB/s randread,1,100000,410 randread,1,101000,414 randread,1,9000,590
	names_are 'randread-4k randread-4k randread-64k'
	reads true workload,arrays,iops,read_iops,write_iops randrw,1,9000,6290,2710 randrw,1,9000,6330,2670 \
		randrw,1,9000,8910,90 randrw,1,9000,9000,0
	names_are 'randrw70 randrw70 randrw99 randrw100'
	reads true workload,arrays,iops,rw ssd,1,900,randread ssd,1,300,randwrite
	names_are 'ssd-randread ssd-randwrite'
	reads true workload,arrays,iops,bs randread,1,1,4k randread,1,2,8k randread-4k,1,3,16k
	names_are 'randread-4k-2 randread-8k randread-4k'
}

other_files_stay_apart() {
	printf '%s\n' workload,arrays,iops,bs randread,1,100,4k >small.csv
	printf '%s\n' workload,arrays,iops,bs randread,1,10,64k >large.csv
	printf '%s\n' workload,arrays,iops,bs randread,1,101,4096 randread,1,11,65536 >both.csv
	rigfit import small.csv large.csv -o out
	rigfit import both.csv large.csv -o out --json
	names_are 'randread randread-64k randread randread-64k'
	holds stdout '[.points[].repeat] == [1, 1, 2, 2] and ([.workloads[].family] | unique) == ["randread"]'
}

two_names_are_no_family() {
	reads true workload,arrays,iops,bs,iodepth old,1,100,4k,32 old,2,200,4k,32 old,4,210,4k,32 new,1,900,8k,32
	rigfit fit out --json
	holds stdout '[.workloads[].borrows_from] == [null, null]'
}

jobs_are_for_each_array_or_in_all() {
	reads '.workloads.w.options.numjobs == "4" and [.points[].jobs] == [4, 8]' workload,arrays,iops,jobs w,1,10,4 w,2,20,4
	has stderr '"jobs" is taken as the jobs on each array'
	reads '.workloads.w.options.numjobs == "4" and [.points[].jobs] == [4, 8]' workload,arrays,iops,jobs w,1,10,4 w,2,20,8
	[ ! -s stderr ]
	reads '.workloads.w.options.jobs_in_all == "4" and [.points[].jobs] == [4, 4]' workload,arrays,iops,jobs_in_all w,1,10,4 w,2,20,4
	reads '.workloads | length == 2' workload,arrays,iops,numjobs w,1,10,4 w,2,20,8
}

blanks_are_filled_where_that_is_clear() {
	reads '.workloads | keys == ["w"]' workload,arrays,iops,bs w,1,10,4k w,2,20,
	has stderr 'rows without bs take that of'
	rejects '3: bs is missing, and the other rows of "w" differ in it' workload,arrays,iops,bs w,1,10,4k w,2,20, w,1,5,8k
}

refuses_what_is_unclear() {
	local columns cells message
	while IFS='|' read -r columns cells message; do
		rejects "$message" "workload;arrays;iops;$columns" "randread;1;1000;$cells"
	done <<-'ROWS'
		bs|4 pages|2: bs: "4 pages" is not a number
		bs|0|2: bs: "0" is not a whole number of bytes
		bs|4.096|2: bs: "4.096" could have decimals or thousands
		bs;bytes_per_s|4k;4096|2: bs is 4 KiB, but bytes_per_s over iops is 4.10 bytes
		bs;MB/s|4k;8,2|2: bs is 4 KiB, but bytes_per_s over iops is 8.01 KiB
		read_percent|130|2: read_percent: "130" is not a percentage
		read_percent|70/40|2: read_percent: "70/40" is not a percentage
		read_percent|70|2: "randread" has 100% reads by its name, and 70%
		read_percent;read_iops|100;500|2: read_percent is 100, but read_iops and write_iops make it 50
		read_iops;write_iops|900;900|2: read_iops and write_iops add up to 1,800
		iodepth|2,5|2: iodepth: "2,5" is not a whole number from 1
		numjobs;jobs|2;3|2: numjobs on each array makes 2 jobs
		latency_us (ms)|1|1: the column "latency_us (ms)" is given two different units
		bs;BS|4k;4k|1: the column "bs" comes twice
		bs;options.bs|4k;8k|2: options.bs is 8k, but another column says 4k
		hosts.1.iops|5|2: hosts[0].name: is missing
	ROWS
	rejects '2: the column "bs (KiB)" is given two different units' 'workload,arrays,iops,bs (KiB)' ,,,bytes w,1,5,512
	rejects '2: bs: "pages" is not a unit that fits it' workload,arrays,iops,bs ,,,pages w,1,5,512
	rejects '2: bs: "4" could be bytes or KiB' workload,arrays,iops,bs w,1,5,4 W,1,3,8
	rejects '2: read_percent: "0.7" could be a fraction or a percentage' workload,arrays,iops,mix w,1,5,0.7 w,1,3,0.5
	rejects '2: iops: "5 pages" is not' 'workload,arrays,iops (k)' 'w,1,5 pages'
	rejects '3: rig.level differs' workload,arrays,iops,rig.level w,1,5,5 w,2,9,6
}

names_what_it_passes_over() {
	local column one two
	reads '.points[0] | .bytes_per_s == null and .limit == "unknown"' 'workload,arrays,iops,Notes,bw,limit,,' 'w,1,5,new cable,7,fans,x,'
	has stderr 'in.csv: passed over the columns "Notes", "bw" (no unit), "limit" (line 2: "fans" is not a value that rigfit writes there), number 7, which has no heading'
	while IFS='|' read -r column one two; do
		reads '[.points[].iops] == [5, 9] and .workloads.w.options == {}' "workload,arrays,iops,$column" "w,1,5,$one" "w,2,9,$two"
		has stderr "passed over the column \"$column\" (line "
	done <<-'ROWS'
		bs|4|4
		read_percent|1|1
		block|A|B
		mix|OLTP|OLTP
		threads|auto|auto
		duration|00:05:00|00:06:00
		latency|2 ms|<1 ms
	ROWS
	reads '.workloads.randread.options == {rw: "randread", bs: "4k"}' workload,arrays,iops,rwmixread,bs randread,1,5,50,4k
}

invalid_rows_are_not_fitted() {
	reads '[.points[].invalid] == [null, null, "a disk dropped out", "its file marks it as invalid"]' \
		workload,arrays,iops,invalid w,1,100, w,1,102,no 'w,1,7,a disk dropped out' w,1,9,TRUE
	has stderr 'fits will leave out 2 invalid rows, such as line 4: a disk dropped out'
	rigfit fit out --json
	holds stdout '.workloads.w.measured[0].iops == 101'
	rigfit export out --all
	has stderr 'left out 2 invalid points'
}

# comes_back DIR: all but `source` is the same after an export and an import.
comes_back() {
	local kept='[(.points | map(del(.source))), .workloads, (.rig | {level, disks_per_array, arrays_per_enclosure, limits, caveats})]'
	rm -rf again
	rigfit export "$1" --all -o all.csv --json
	jq "$kept" stdout >before
	rigfit import all.csv -o again --json
	[ ! -s stderr ]
	holds stdout "$kept"' == $before[0]' --slurpfile before before
}

fits_alike() {
	rigfit fit "$1" -o first.json
	rigfit fit again -o second.json
	holds second.json '.workloads == $first[0].workloads' --slurpfile first first.json
}

a_run_comes_back() {
	cp -r "$ROOT/t/fixtures/format-1/results" old
	comes_back old
	jq '.rig += {level: "5", disks_per_array: 3, arrays_per_enclosure: 8, limits: {link_bytes_per_s: 4e9}, caveats: ["warm, \"very\""]} |
		.workloads.Randread = {options: {rw: "randread", bssplit: "4k/50:8k/50", sync: "none"}, family: "f", aliases: ["=x"]} |
		.workloads.total = {options: {iodepth: "4"}} | .points[-1].workload = "total" |
		.points[0] += {workload: "Randread", repeat: 0, warnings: ["-a, b", "c"], limit: "a SAS link",
			hosts: [{name: "x", arrays: 1, iops: 5}, {name: "y", iops: 6}],
			steady_state: {criterion: "iops_slope", attained: true, seconds: 9, reached: -0.25}}' \
		"$ROOT/t/fixtures/format-1/results/results.json" >old/results.json
	comes_back old
	rigfit export "$ROOT/t/fixtures/format-1/results" --all
	awk -F , '{ for (i = NF; i > 1; i--) printf "%s,", $i; print $1 }' <(cut -d , -f 1-60 <(sed 's/"[^"]*"//g' stdout)) >reversed.csv
	rigfit import reversed.csv -o reversed
	has stdout 'Imported 5 points'
	holds again/results.json '.points[0] | .hosts[1].name == "y" and .warnings == ["-a, b", "c"] and .steady_state.reached == -0.25'
}

an_import_comes_back() {
	job a 10 | report . >1.json
	{ job a 10 && job b 9; } | report . >2.json
	job a 6 '."job options".bs = "8k" | .read.io_bytes *= 2' | report . >3.json
	rigfit import 1.json 2.json 3.json -o out --arrays-per-enclosure 6
	comes_back out
	holds stdout '.points[0].source | test("1.json#1 .*, in all.csv#1 .* row 1$")'
	fits_alike out
	reads true 'workload,arrays,iops,bs,QD,Read %,latency (ms)' db,1,1000,8k,4,70,4 db,2,1900,8k,4,70,4.2 db,1,1500,8k,8,70,5.3
	comes_back out
	fits_alike out
	rigfit import in.csv -o again --json
	holds stdout '(.workloads | length) == 2 and (.points | map(.id) | unique | length) == 6'
}

too_many_workloads() {
	awk 'BEGIN { print "workload,arrays,iops,iodepth"; for (i = 1; i <= 5000; i++) print "w,1,100," i }' >in.csv
	refuses 'in.csv:4098: over the limit of 4096 workloads' import in.csv -o out
}

check 'a link can be stated once a column gives the size of a request' a_link_can_be_stated
check 'reads sizes as people write them' sizes_as_people_write_them
check 'reads rates, times and mixes as people write them' rates_and_times_as_people_write_them
check 'rows of one name that differ in size, depth, jobs or mix are no repeats' unlike_rows_stay_apart
check 'nor are they across files' other_files_stay_apart
check 'workloads of two names borrow nothing from each other' two_names_are_no_family
check 'jobs are those on each array, unless they rise with the arrays' jobs_are_for_each_array_or_in_all
check 'a blank setting is filled in only where that is clear' blanks_are_filled_where_that_is_clear
check 'refuses what is unclear or contradictory, with its line' refuses_what_is_unclear
check 'names the columns that it passes over' names_what_it_passes_over
check 'a row that is marked invalid is kept, and not fitted' invalid_rows_are_not_fitted
check 'all of a run comes back from export --all' a_run_comes_back
check 'an import comes back, with the same fit' an_import_comes_back
check 'refuses rows that make too many workloads' too_many_workloads
done_testing

#!/bin/bash
# import and export.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/import_lib.sh"

shapes() {
	{ job a 10 && job b 20; } | report >two.json
	imports 'randread-4k-d8-j1 2 1 30' two.json
	imports 'x-randread-4k-d8-j0.5 4 2 30' two.json --arrays 4 --enclosures 2 -w x
	job a 40 '."job options".numjobs = "4" | .job_runtime *= 4' | report >grouped.json
	imports 'randread-4k-d8-j4 1 1 40' grouped.json
	imports 'randread-4k-d8-j1 4 1 40' grouped.json --arrays jobs
	for _ in 1 2 3 4; do job a 10 '."job options".numjobs = "4"'; done | report >clones.json
	imports 'randread-4k-d8-j4 1 1 40' clones.json
	{ job a 10 && job a 20 '.groupid = 1 | ."job options".bs = "8K" | .read.io_bytes *= 2'; } | report >stonewall.json
	imports 'randread-4k-d8-j1 1 1 10, randread-8k-d8-j1 1 1 20' stonewall.json
	job a 10 'del(."job options")' | report 'del(."global options")' >bare.json
	imports 'read-4k-d1-j1 1 1 10' bare.json
	report '(.. | numbers) |= tostring' < <(job a 10.5e1) >quoted.json
	imports 'randread-4k-d8-j1 1 1 105' quoted.json
	{ job a 10 '.hostname = "x"' && job a 20 '.hostname = "y"' && job 'All clients' 30; } | report '.client_stats = .jobs | del(.jobs)' >client.json
	imports 'randread-4k-d8-j1 2 1 30' client.json
}

manners() {
	job a 10 | report '."global options" += {ioengine: "libaio", direct: "1"}' >1.json
	job a 11 '."job options" += {ioengine: "libaio", buffered: "0", sync: "none"}' | report >2.json
	job a 900 | report '."global options".ioengine = "libaio"' >3.json
	job a 5 '."job options" += {direct: "1", fsync: "32", rate_iops: "5"}' | report >4.json
	name=randread-4k-d8-j1
	imports "$name 1 1 10, $name 1 1 11, $name-libaio-buffered 1 1 900" 1.json 2.json 3.json
	has stderr 'runs that are libaio-buffered, where others are libaio-direct'
	rigfit import 4.json -o out --json
	holds stdout '.points[3] | .workload == "randread-4k-d8-j1-psync-direct-fsync32-capped" and .repeat == 1'
}

documents() {
	{
		printf 'note: caf\xe9 {\n'
		job a 5 '.read.runtime = 30000' | report '.timestamp_ms -= 30000'
		job a 10 | report
		job a 12 | report '.timestamp_ms += 61000' | sed 's/"error": 0/"stddev" : -nan/'
		job a 99 | report | head -c 200
	} | gzip >runs.json.gz
	imports 'randread-4k-d8-j1 1 1 10, randread-4k-d8-j1 1 1 12' runs.json.gz
	holds stdout '[.points[].repeat] == [1, 2]'
	has stderr "left out a report of runs.json.gz: line $(zcat runs.json.gz | grep -ac '') is not valid JSON"
	job a 1 | report | sed '3s/^/,/' >comma.json
	refuses 'comma.json: holds no whole fio JSON report; line 3 is not valid JSON' import comma.json -o other
	for archive in a.tar.gz a.tar.xz; do
		tar caf $archive comma.json
		refuses "$archive: is an archive; unpack it" import $archive -o other
	done
	head -c 100 runs.json.gz >cut.gz
	refuses 'cut.gz: cannot be read to its end' import cut.gz -o other
}

real_fio() {
	fio --name=a --rw=randrw --rwmixwrite=30 --bs=8k --size=1M --numjobs=2 --filename=f --time_based --runtime=2500ms --rate_iops=200 \
		--status-interval=1 --output-format=normal,json+ >run.out
	rigfit import run.out -o out --json
	holds stdout '.points | length == 1 and (.[0] | .workload == "randrw70-8k-d1-j2" and .seconds > 2.4 and .read_iops > 0 and .write_iops > 0)'
}

folders() {
	mkdir -p runs/chain{1,2}
	job a 10 | report >runs/chain1/lab-12.json
	job a 20 | report >runs/chain2/lab-24.json
	echo '{"jobs": [' >runs/chain2/lab-3.json
	ln -s .. runs/loop
	imports 'randread-4k-d8-j0.08333 12 1 10, randread-4k-d8-j0.04167 24 2 20' runs --pattern 'chain{enclosures}/*{arrays}.json'
	has stderr 'skipped runs/chain2/lab-3.json: holds no whole fio JSON report'
	rigfit import runs -o out --json
	holds stdout '.points | length == 2'
}

csv_forms() {
	wanted='w 1 1 45000, w 16 2 156600'
	printf '%s\n' workload,arrays,enclosures,iops,cpu_cores w,1,1,45000,1.5 w,16,2,156600.25, >clean.csv
	imports "$wanted" clean.csv
	rigfit export out
	cmp stdout clean.csv
	printf '%s\r\n' 'Lab results;;;' '' 'IOPS;CPU cores;Workload;Arrays;Enclosures;Notes' 'IO/s;cores' '45.000;1,5;w;1;;a' ';;;' \
		'"156.600,25";n/a; W ;16;2;"b;c"' '201.600,25;1,5;Total;17' |
		iconv -t UTF-16 >excel.csv
	imports "$wanted" excel.csv
	rigfit export out
	cmp stdout clean.csv
}

thousands() {
	for number in 1,234,567.25 1.234.567,25 '1 234 567,25' $'1\xc2\xa0234\xc2\xa0567,25' \
		$'1\xe2\x80\xaf234\xe2\x80\xaf567,25' "1'234'567.25" 12,34,567.25 1,23456725E+06; do
		printf '%s\n' 'workload;arrays;iops' "w;1;$number" >in.csv
		rm -rf out
		rigfit import in.csv -o out --json
		holds stdout '.points[0].iops == 1234567.25'
	done
}

bad_csv() {
	while IFS='|' read -r row message; do
		printf '%s\n' workload,arrays,enclosures,iops w,1,1,5 "$row" >bad.csv
		refuses "bad.csv:3: $message" import bad.csv -o out
	done <<-ROWS
		w,2,1,fast|iops: "fast" is not a number
		w,2,1,-5|iops: "-5" is not a number
		w,2,1,1.2.3|iops: "1.2.3" is not a number
		w,2,1,450 12|iops: "450 12" is not a number
		w,2,1,"1.5,2"|iops: "1.5,2" is not a number
		w,2.5,1,5|arrays: "2.5" is not a whole number
		w,2,1,|iops is missing
		w,2,1,1,500|has more cells than the header
		"w,2,1,5|a quote is out of place
	ROWS
	printf '%s\n' 'workload;arrays;iops' 'w;1;1,500' >bad.csv
	refuses 'bad.csv:2: iops: "1,500" could have decimals or thousands' import bad.csv -o out
	[ ! -e out ]
}

formulas() {
	printf '%s\n' workload,arrays,iops '"=SUM(1,""x"")",1,5' >in.csv
	rigfit import in.csv -o out
	rigfit export out -o back.csv
	has back.csv "\"'=SUM(1,\"\"x\"\")\""
	imports '=SUM(1,"x") 1 1 5' back.csv
}

public_data() {
	[ -e "$SHARED/data/fio" ] || skip "the public data is not in $SHARED"
	mkdir sets
	for set in "$SHARED"/data/fio/*.tar.xz; do
		tar -xf "$set" -C sets
	done
	rigfit import sets -o out --json
	jq -r '.points[] | "\(.source | sub(".*/sets/"; "sets/") | sub("#.*"; "")) \(.iops * 100 | round)"' stdout | sort >ours
	jq -r '"\(input_filename) \([.jobs[] | .read.iops + .write.iops] | add * 100 | round)"' sets/*/*.json | sort >theirs
	diff ours theirs
	holds stdout '.skipped == [] and ([.points[] | select(.source | contains("/one-ssd/")).workload] | unique | length) == 98'
}

check 'single, grouped, cloned, stonewalled and client reports' shapes
check 'runs through the page cache, or another engine, are never averaged in' manners
check 'interim reports count once, and separate runs each' documents
check "this machine's fio, with text and interim JSON+ reports" real_fio
check 'a folder, by a pattern, past a bad file, and not twice' folders
check 'CSV as a spreadsheet saves it, and back' csv_forms
check 'thousands are read as each country marks them' thousands
check 'a bad row gets its line' bad_csv
check 'a name that looks like a formula stays text' formulas
check 'every public fio file gives the IOPS that fio reported' public_data
done_testing

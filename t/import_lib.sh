# shellcheck shell=bash
# Reports of fio to import.

# job NAME IOPS [FILTER]: one row of a report, 60 s of 4 KiB reads.
job() {
	jq -n --arg name "$1" --argjson iops "$2" '{jobname: $name, groupid: 0, error: 0, job_runtime: 60000, "job options": {filename: $name},
		read: {iops: $iops, runtime: 60000, total_ios: ($iops * 60), io_bytes: ($iops * 60 * 4096)}, write: {iops: 0}} | '"${3:-.}"
}

# report [FILTER] <ROWS
# shellcheck disable=SC2120 # the filter is optional
report() {
	jq -s '{"fio version": "fio-3.33", timestamp_ms: 1e6, "global options": {rw: "randread", bs: "4096", iodepth: "8"}, jobs: .} | '"${1:-.}"
}

# imports EXPECTED ARGUMENT...: EXPECTED has "workload arrays enclosures iops" for each point, between commas.
imports() {
	rm -rf out
	rigfit import "${@:2}" -o out --json
	diff <(jq -r '[.points[] | "\(.workload) \(.arrays) \(.enclosures) \(.iops | round)"] | join(", ")' stdout) <(echo "$1")
}

# text_rates DIRECTION IOPS: 10 s of 4 KiB requests, of 800 us each, as fio's default output has them.
text_rates() {
	cat <<-END
		  $1: IOPS=$2, BW=$(($2 * 4))KiB/s ($(($2 * 4096 / 1000))kB/s)($(($2 * 40))KiB/10000msec)
		    slat (usec): min=1, max=30, avg= 5.00, stdev= 1.00
		    clat (usec): min=100, max=2000, avg=795.00, stdev=90.00
		     lat (usec): min=101, max=2030, avg=800.00, stdev=90.00
		    clat percentiles (usec):
		     | 50.00th=[  750], 90.00th=[  900], 99.00th=[ 1200], 99.90th=[ 1900]
	END
}

# text_job NAME READ_IOPS WRITE_IOPS [GROUP]: one row.
text_job() {
	echo "$1: (groupid=${4:-0}, jobs=1): err= 0: pid=7: Mon Jan  5 10:00:00 2026"
	(($2 == 0)) || text_rates read "$2"
	(($3 == 0)) || text_rates write "$3"
	cat <<-END
		  cpu          : usr=1.00%, sys=4.00%, ctx=9, majf=0, minf=9
		  IO depths    : 1=0.1%, 2=0.1%, 4=0.1%, 8=99.9%, 16=0.0%, 32=0.0%, >=64=0.0%
		     issued rwts: total=$(($2 * 10)),$(($3 * 10)),0,0 short=0,0,0,0 dropped=0,0,0,0
		     latency   : target=0, window=0, percentile=100.00%, depth=8
	END
}

# text_heading NAME RW [GROUP]
text_heading() {
	echo "$1: (g=${3:-0}): rw=$2, bs=(R) 4096B-4096B, (W) 4096B-4096B, (T) 4096B-4096B, ioengine=libaio, iodepth=8"
}

# text_report RW READ_IOPS WRITE_IOPS: a whole run of one job.
text_report() {
	text_heading a "$1"
	printf '%s\n' fio-3.33 'Starting 1 process' ''
	text_job a "$2" "$3"
	printf '%s\n' '' 'Run status group 0 (all jobs):'
}

# terse_rates IOPS MEAN_US: a direction's fields, for 10 s of 4 KiB requests.
terse_rates() {
	printf ';%s' $(($1 * 40)) $(($1 * 4)) "$1" $(($1 ? 10000 : 0)) 0 0 0.0 0.0 1 9000 "$2" 1.0 99.000000%=2000
	printf ';0%%=0%.0s' {1..19}
	printf ';%s' 1 9000 "$2" 1.0 0 0 0.0% 0.0 0.0
}

# terse_row NAME READ_IOPS WRITE_IOPS MEAN_US [DEPTH_SHARES [ENDING]]: version 3, by default at depth 1.
terse_row() {
	printf '3;fio-3.33;%s;0;0' "$1"
	terse_rates "$2" "$4"
	terse_rates "$3" "$4"
	printf ';1.0%%;4.0%%;9;0;9;%s' "${5:-100.0%;0.0%;0.0%;0.0%;0.0%;0.0%;0.0%}"
	printf ';0.00%%%.0s' {1..22}
	echo "$6"
}

# split_forms FILE: FILE.json, FILE.txt and FILE.terse, of a run that printed all three.
split_forms() {
	sed -n '/^{/,/^}/p' "$1" >"$1.json"
	sed '/^{/,/^}/d; /^[2-5];/d' "$1" >"$1.txt"
	grep '^[2-5];' "$1" >"$1.terse"
}

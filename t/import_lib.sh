# shellcheck shell=bash
# Reports of fio to import.

# job NAME IOPS [FILTER]: one row of a report, 60 s of 4 KiB reads.
job() {
	jq -n --arg name "$1" --argjson iops "$2" '{jobname: $name, groupid: 0, error: 0, job_runtime: 60000, "job options": {filename: $name},
		read: {iops: $iops, runtime: 60000, total_ios: ($iops * 60), io_bytes: ($iops * 60 * 4096)}, write: {iops: 0}} | '"${3:-.}"
}

# report [FILTER] <ROWS
report() {
	jq -s '{"fio version": "fio-3.33", timestamp_ms: 1e6, "global options": {rw: "randread", bs: "4096", iodepth: "8"}, jobs: .} | '"${1:-.}"
}

# imports EXPECTED ARGUMENT...: EXPECTED has "workload arrays enclosures iops" for each point, between commas.
imports() {
	rm -rf out
	rigfit import "${@:2}" -o out --json
	diff <(jq -r '[.points[] | "\(.workload) \(.arrays) \(.enclosures) \(.iops | round)"] | join(", ")' stdout) <(echo "$1")
}

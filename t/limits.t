#!/bin/bash
# The limits model as users ask it: on replays of the fast rig, on made-up rigs and on public runs.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/import_lib.sh"
. "$(dirname "$0")/sysroot.sh"
. "$(dirname "$0")/fast/lib.sh"

# Seed 1 reads 4 KiB at depth 4. Its lab gives 1,400 IOPS, where the card could give about 4,000.
replayed_lab() {
	"$FASTRIG" lab 1 lab
	"$FASTRIG" rules 1 >rules.json
	rigfit fit lab
}

# with_host DIR THREADS
with_host() {
	jq --argjson n "$2" '.rig.machine.cpu = {threads: $n, cores: $n}' "$1/results.json" >edited
	mv edited "$1/results.json"
}

# A straight line, at 10 cores for each million IOPS.
straight() {
	printf '%s\n' '1 1 0 50000 0.5' '2 1 0 100000 1' '3 1 0 150000 1.5' | made_results out
}

answers() {
	replayed_lab
	for chains in 4 4,4; do
		"$FASTRIG" truth 1 $chains >truth.json
		rigfit predict -p lab --chains $chains --json
		holds stdout '.model == "limits" and .bottleneck == $truth[0].bottleneck and (.iops | near($truth[0].iops; 0.07)) and
			(.bytes_per_s / .iops | near(4096; 1e-9)) and .iops_by_model.limits == .iops and
			(.resources[0] | .name == "card" and .evidence == "probed" and .utilization > 0.99)' --slurpfile truth truth.json
	done
	holds stdout '.resources[] | select(.name == "link") | .ceiling_iops | near(2 * $rules[0].link_bytes_per_s / 4096; 0.03)' --slurpfile rules rules.json
	rigfit predict -p lab --arrays 4
	has stdout 'Bottleneck the queue depth (reached); next comes the card'
}

unknown_ceilings() {
	replayed_lab
	jq '.probes = []' lab/results.json >edited && mv edited lab/results.json
	rigfit fit lab --model limits
	rigfit predict -p lab --chains 4 --host-cores any --json
	holds stdout '(.resources[] | select(.name == "card") | .evidence == "at least" and .ceiling_iops == null and .utilization == null) and
		.iops_low < 1400 and .iops_high > 64 * 220 and (.advice | test("run --probe.*--limit card="))'
}

what_if() {
	replayed_lab
	rigfit predict -p lab --chains 1 --limit card=2K --json
	holds stdout '.bottleneck == "card" and .basis == "assumed" and (.iops | near(2000; 0.02)) and .iops_high <= 2000 and
		(.resources[0] | .evidence == "stated" and .ceiling_iops == 2000)'
	for rate in 4.096MB/s 4000KiB/s 32.768Mb/s 32.768mbps '4.096 mb/s'; do
		rigfit predict -p lab --chains 4 --limit "LINK=$rate" --json
		holds stdout '.bottleneck == "link" and (.resources[0].ceiling_iops | near(1000; 1e-9)) and (.assumptions[0] | contains("4,096,000 bytes"))'
	done
	rigfit predict -p lab --chains 4 --limit card=1M --json
	holds stdout '.bottleneck == "link" and (.iops | near($rules[0].link_bytes_per_s / 4096; 0.03))' --slurpfile rules rules.json
	rigfit predict -p lab --chains 4,1 --limit bridge=4.096MB/s --json
	holds stdout '.bottleneck == "pcie" and [.chains[].iops | round] == [800, 200]'
	rigfit predict -p lab --chains 1 --limit drives=50 --json
	holds stdout '.bottleneck == "drives" and (.iops | near(800; 0.02))'
	refuses 'unknown resource "crad"; did you mean "card"?' predict -p lab --chains 1 --limit crad=1M
	refuses '--limit: "fast" is not a bandwidth' predict -p lab --chains 1 --limit link=fast
	refuses '"card" is not such as card=1.5M' predict -p lab --chains 1 --limit card
	refuses '"0" is too low' predict -p lab --chains 1 --limit card=0
	refuses '--host-cores' predict -p lab --chains 1 --host-cores many
}

# A small write to three-disk RAID-5 is one read and two writes.
raid_demand() {
	straight
	jq '.rig.level = "5"' out/results.json >edited && mv edited out/results.json
	rigfit fit out
	rigfit predict -p out --chains 1 --limit card=600K --limit link=4.096GB/s --json
	holds stdout '[.resources[:2][] | [.name, .ceiling_iops]] == [["card", 200000], ["link", 250000]]'
	rigfit predict -p out --chains 1 --limit card=600K --level 10 --disks 4 --json
	holds stdout '.resources[] | select(.name == "card") | .ceiling_iops == 300000'
	rigfit predict -p paper -w randwrite --chains 2 --limit card=900K --json
	holds stdout '.model == "chassis" and (.iops | near(0.9 * 300000; 1e-9))'
}

host() {
	straight && with_host out 2
	rigfit fit out
	rigfit predict -p out --chains 1 --json
	holds stdout '.bottleneck == "host" and (.iops | near(200000; 0.01)) and (.cpu_cores | near(2; 1e-6)) and
		.cpu_cores_low <= .cpu_cores and .cpu_cores_high <= 2 and .resources[0].evidence == "projected"'
	rigfit predict -p out --chains 1 --host-cores 3 --json
	holds stdout '.bottleneck == "host" and (.iops | near(300000; 0.01))'
	rigfit predict -p out --chains 1 --host-cores any --json
	holds stdout '.bottleneck == "drives" and (.iops | near(400000; 0.01)) and (.cpu_cores | near(4; 0.01)) and .cpu_cores_high > 4'
	rigfit predict -p out --chains 1 --model curve
	has stderr "more cores than the profiled host's 2"
}

explores() {
	straight && with_host out 2
	rigfit fit out
	rigfit explore -p out --ssds 48 --slots 2 --json
	holds stdout '.bottleneck == "host" and .resources[0].name == "host" and (.best.iops.w | near(200000; 0.01)) and .best.bottleneck.w == "host" and .best.resources.w == .resources'
	rigfit_exits 3 explore -p out --ssds 48 --slots 2 --target w=500K --json
	holds stdout '.relax | any(test("lower --target to w=(19|20)\\d{4}$")) and any(. == "raise --host-cores")'
	rigfit explore -p out --ssds 48 --slots 2 --target w=500K --host-cores 16 --cores w=9 --json
	holds stdout '.best.iops.w | near(800000; 0.01)'
	rigfit_exits 3 explore -p out --ssds 48 --slots 2 --host-cores 16 --cores w=7 --json
	holds stdout '.relax[0] | test("raise --cores to w=8(\\.1)?$")'
}

# The made-up machine's cable has four lanes of 12 Gbit: 4,800 MB/s. Its card has four of 8 GT/s.
line_rates() {
	daisy_chain && straight
	rigfit discover --sysroot root --json
	jq --slurpfile machine stdout '.rig.machine = ($machine[0] | .disks[] |= (.measured = true | .routes[].measured = true))' out/results.json >edited
	mv edited out/results.json
	rigfit fit out
	rigfit predict -p out --chains 3,3 --host-cores any --json
	holds stdout '.bottleneck == "pcie" and (.resources[0].ceiling_iops | near(2 * 4e9 * 128 / 130 / 8192; 1e-9)) and
		(.resources[1] | .name == "link" and .evidence == "nominal" and (.ceiling_iops | near(2 * 4.8e9 / 8192; 1e-9)))'
}

# Drives that each have a PCIe link of their own have no card to fill.
nvme() {
	printf '%s\n' '1 1 0 1000 null' '2 1 0 2000 null' '4 1 0 3000 null' '6 1 0 3000 null' '8 1 0 3000 null' | made_results out
	jq '.rig.machine = {cards: [range(2) | {address: "c\(.)", kind: "nvme"}],
		disks: [range(2) | {name: "n\(.)", paths: ["n\(.)"], card: "c\(.)", measured: true}]}' out/results.json >edited
	mv edited out/results.json
	rigfit fit out --model limits
	rigfit predict -p out --arrays 8 --json
	holds stdout '.bottleneck == "pcie" and all(.resources[]; .name != "card" and .name != "link")'
}

# A reading of a tenth of a core says nothing beside a program that takes a whole one.
busy_host() {
	printf '%s\n' '1 1 0 1000 0.3' '2 1 0 2000 0.1' '3 1 0 3000 0.9' | made_results out
	with_host out 2
	jq '.points[].cpu_idle_cores = 1' out/results.json >edited && mv edited out/results.json
	rigfit fit out
	rigfit predict -p out --chains 1 --json
	holds stdout '(.iops | near(8000; 0.01)) and (.resources[] | select(.name == "host").evidence == "at least")'
}

# range_of ARRAYS IOPS...: of a profile with those IOPS on 1, 2, ... arrays.
range_of() {
	printf '%s\n' "${@:2}" | awk '{ print NR, 1, 0, $1, "null" }' | made_results out
	jq '.rig.arrays_per_enclosure = 24' out/results.json >edited && mv edited out/results.json
	rigfit fit out
	rigfit predict -p out --arrays "$1" --json
}

honest_ranges() {
	range_of 12 1000 2000 3000
	holds stdout '.model == "curve" and .iops_low <= 3000 and .iops_high >= 12000'
	range_of 12 1000 2000 3000 3010
	holds stdout '.iops_low <= 3000 and .iops_high >= 9000'
	range_of 12 1000 2000 3000 3010 2990 3000
	holds stdout '(.iops | near(3000; 0.05)) and .iops_high >= 5900 and .iops_high < 7000'
}

# The paper's fall from 193K to 155K is no resource's doing.
keeps_what_was_measured() {
	paper_results out && with_host out 64
	rigfit fit out
	for arrays in 1 6 8; do
		rigfit predict -p out --arrays $arrays --json
		holds stdout '.model == "limits" and (.iops_by_model.curve as $curve | .iops | near($curve; 1e-6))'
	done
	rigfit predict -p out --arrays 24 --json
	holds stdout '.bottleneck == "card" and (.iops | near(125280; 1e-6))'
}

older_profiles() {
	rigfit predict -p "$ROOT/t/fixtures/format-1/results" --chains 4,3,3 --host-cores 1 --json
	holds stdout '.model == "limits" and .cpu_cores <= 1'
	replayed_lab
	while IFS='|' read -r change message; do
		jq ".workloads.w.limits |= ($change)" lab/profile.json >bad.json
		refuses "$message" predict -p bad.json --arrays 1
	done <<-CASES
		.resources[0].name = "bus"|limits.resources[0].name: expected one of
		.resources[0].iops = 0|limits: resources: expected iops above 0
		.chain_costs[1].cost = 0|limits: chain_costs
		del(.demand)|limits: demand: is incomplete
	CASES
}

draws() {
	replayed_lab
	rigfit report lab
	grep -m 1 'class="finding"' lab/report.html | has - 'The bottleneck is the card (probed); next comes the link'
	has lab/report.html '<b>Card</b><i><i style="width:100%">'
	has lab/report.html 'a limit: together its arrays gave'
	has lab/report-plots/w-iops.dat "# 'card'"
	has lab/report-plots/w-iops.dat "# 'link'"
	/usr/bin/python3 -c 'import jsonschema' || skip 'python3-jsonschema is not installed'
	for kind in results profile; do
		"$ROOT/t/schema_check.py" "$ROOT/docs/schemas/$kind.schema.json" lab/$kind.json
	done
}

# on_files FILES JOBS IOPS PERCENT: a report of so many jobs over so many files.
on_files() {
	job a "$3" ".usr_cpu = 0 | .sys_cpu = $4 | .job_runtime *= $2 | .\"job options\" += {numjobs: \"$2\", filename: \"$(seq -s : "$1")\"}" |
		report '.disk_util = [{name: "md0", util: 0}, {name: "a", util: 90}, {name: "b", util: 100}]' >"$1-$2.json"
}

imported_series() {
	on_files 1 4 1000 20 && on_files 2 4 2000 40 && on_files 3 4 3000 60
	for file in 1-4 3-4 2-4; do rigfit import $file.json -o out --json; done
	holds stdout '(.workloads | keys) == ["randread-4k-d8-t4"] and [.points[] | [.jobs, (.cpu_cores * 10 | round), .sampled.disk_busy_share]] ==
		[[4, 8, 0.95], [4, 24, 0.95], [4, 16, 0.95]]'
	rigfit fit out
	for name in t4 j4 j1.333; do
		rigfit predict -p out -w randread-4k-d8-$name --arrays 8 --json
		holds stdout '.bottleneck == "host" and (.iops | near(5000; 0.01))'
	done
	# With jobs for each file as well, those are the series.
	on_files 2 8 2000 20 && on_files 4 8 4000 40
	rigfit import 1-4.json 2-4.json 2-8.json 4-8.json -o grid --json
	holds stdout '(.workloads | keys) == ["randread-4k-d8-j2", "randread-4k-d8-j4"]'
}

spinning() {
	on_files 1 4 1000 100 && on_files 2 4 1600 100 && on_files 3 4 2200 100
	rigfit import ./*-4.json -o out
	rigfit fit out
	rigfit predict -p out --arrays 6 --json
	holds stdout '.bottleneck != "host" and .iops > 2500 and .iops_high >= 4400 and (.resources[] | select(.name == "host").evidence == "at least")'
}

public_nvme() {
	[ -e "$SHARED/data/nvme" ] || skip "the public data is not in $SHARED"
	tar -xf "$SHARED/data/nvme/nvme-1-to-8.tar.xz"
	for scheduler in mq-deadline bfq none; do
		rigfit import nvme-1-to-8/$scheduler -o $scheduler
		rigfit validate --holdout --fit-arrays 3 $scheduler --json
		holds stdout '.unseen == 5 and .coverage_percent == 100'
	done
	# Four drives left 8% of the CPU idle.
	holds stdout '.points[3:] | all(.iops_error_percent | fabs < 5) and map(.bottleneck) == ["drives", "host", "host", "host", "host"]'
}

check 'names the bottleneck of a build that the lab never reached' answers
check 'a ceiling that is unknown widens the range, and says what to measure' unknown_ceilings
check '--limit states a ceiling, in the units of a data sheet' what_if
check 'a ceiling counts drive requests and bytes, not those of the host' raid_demand
check 'the host is the profiled one, unless --host-cores says otherwise' host
check 'explore heeds the host, and --cores keeps its meaning' explores
check "a cable's line rate is a ceiling" line_rates
check 'NVMe drives share PCIe, and no card' nvme
check 'CPU use that other programs drown gives no ceiling' busy_host
check 'with IOPS alone, the range allows a ceiling, a straight line and a stair' honest_ranges
check 'within the measurements it gives what the curve does' keeps_what_was_measured
check 'an older profile answers too, and a damaged one is refused' older_profiles
check 'the report opens with the answer, and draws the loads and ceilings' draws
check 'the same jobs over more files are one workload, under its older names too' imported_series
check 'a full CPU is no ceiling while IOPS rise' spinning
check 'predicts 4 to 8 public NVMe drives from 1 to 3' public_nvme
done_testing

#!/bin/bash
# Latency at a load, and families, as users ask for them.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/import_lib.sh"
. "$(dirname "$0")/fast/lib.sh"
. "$(dirname "$0")/fast/arrivals.sh"
. "$(dirname "$0")/nvme_family.sh"

replayed_lab() {
	"$FASTRIG" lab 1 lab
	rigfit fit lab
}

family_recipe() {
	printf '%s\n' '[enclosure e]' 'files = 8 x 4M' '[workload w]' 'rw = randrw' "$@"
}

at_a_load() {
	replayed_lab
	fast_latency 1 lab 4,4 | jq -s . >errors.json
	holds errors.json 'length == 3 and all((.mean | fabs) <= 10 and (.p99 | fabs) <= 20 and .held)'
	rigfit predict -p lab --chains 4,4 --iops 3K --json
	cp stdout first.json
	holds stdout '.iops == 3000 and .passes and .bytes_per_s == 3000 * 4096 and .latency_basis == "extrapolated" and
		(.resources[0] | .name == "card" and (.utilization * .ceiling_iops | near(3000; 1e-6)))'
	rigfit predict -p lab --chains 4,4 --p99 "$(jq .latency_p99_us first.json)us" --json
	holds stdout '.iops | near(3000; 0.01)'
	rigfit predict -p lab --chains 4,4 --iops 3K --p99 1s
	has stdout 'Yes: at 3,000 IOPS'
	rigfit_exits 3 predict -p lab --chains 4,4 --iops 3K --p99 2ms
	has stdout 'the 99th percentile is over 2.00 ms'
	rigfit_exits 3 predict -p lab --chains 4,4 --p99 2ms --json
	holds stdout '.iops == 0 and (.passes | not)'
}

too_much() {
	replayed_lab
	rigfit_exits 3 predict -p lab --chains 4,4 --iops 1M
	has stdout 'cannot carry 1,000,000 IOPS. The bottleneck is the card'
	rigfit_exits 3 predict -p lab --chains 4,4 --iops 1M --json
	holds stdout '.bottleneck == "card" and .latency_us == null and .iops == .most_iops'
	# Spread evenly, the load on a long chain holds back the short one too.
	rigfit predict -p lab --chains 4 --iops 1 --json
	cp stdout long.json
	rigfit predict -p lab --chains 4,1 --iops 1 --json
	holds stdout '.most_iops | near($long[0].most_iops * 5 / 4; 1e-6)' --slurpfile long long.json
}

at_the_recipes_depth() {
	replayed_lab
	rigfit predict -p lab --chains 4 --json
	holds stdout '.most_iops == null and (.latency_us | near($truth.latency_us; 0.1)) and
		.latency_p50_us < .latency_p99_us and .latency_p99_us_low < .latency_p99_us and .latency_p99_us < .latency_p99_us_high' \
		--argjson truth "$("$FASTRIG" truth 1 4)"
	rigfit predict -p lab --chains 4 --limit card=1K --json
	holds stdout '.basis == "assumed" and .latency_basis == "assumed"'
	rigfit validate --holdout lab --fit-arrays 4 --json
	holds stdout '.latency_mape < 10 and .latency_p99_mape < 25 and all(.points[]; .predicted_latency_p99_us > .predicted_latency_us)'
}

unknown_is_not_guessed() {
	replayed_lab
	jq '.workloads.w.latency.samples = 5000' lab/profile.json >few.json
	rigfit predict -p few.json --chains 1 --iops 100 --json
	holds stdout '.latency_p99_us > 0 and .latency_p999_us == null'
	jq '.workloads.w.latency.samples = 500' lab/profile.json >few.json
	refuses 'too few requests were measured' predict -p few.json --chains 1 --p99 1s
	rigfit predict -p paper -w randwrite --chains 1 --iops 100K --json
	holds stdout '.latency_us == null and .latency_basis == "unknown" and .most_iops > 150000'
	rigfit_exits 3 predict -p paper -w randwrite --chains 1 --iops 1M
	refuses 'latency under random arrivals is unknown' predict -p paper -w randwrite --chains 1 --p99 2ms
}

bad_questions() {
	replayed_lab
	refuses 'with its unit' predict -p lab --chains 1 --p99 2
	refuses '--iops' predict -p lab --chains 1 --iops -5
	refuses 'leave out --iodepth' predict -p lab --chains 1 --iops 5 --iodepth 4
	refuses 'measured only with bs = 4k' predict -p lab --chains 1 --bs 64k
	refuses 'measured only with iodepth = 4' predict -p lab --chains 1 --iodepth 8
	jq '.workloads.w.latency.knots[2].quantiles_us |= reverse' lab/profile.json >bad.json
	refuses 'latency: knots' predict -p bad.json --chains 1
	jq '.latency_probes[0].histogram_counts |= .[1:]' lab/results.json >results.json
	refuses 'latency_probes[0]: histogram_us' fit .
}

a_fifth_of_the_product() {
	family_recipe 'vary.bs = 4k 16K 64k 1024k' 'Vary.IODepth = 1, 2, 8, 32, 64' >r.ini
	rigfit run r.ini --dry-run
	has stdout 'With "vary = all" there would be 480 points'
	rigfit run r.ini --dry-run --json
	cp stdout few.json
	holds few.json '[.points[].workload] | unique | length == 20 and any(. == "w-1m-d64")'
	echo 'vary = all' >>r.ini
	rigfit run r.ini --dry-run --json
	holds stdout '(.points | length) == 480 and 5 * $few[0].seconds <= .seconds' --slurpfile few few.json
}

bad_axes() {
	local lines wanted
	while IFS='|' read -r wanted lines; do
		IFS='|' read -ra lines <<<"$lines"
		family_recipe "${lines[@]}" >r.ini
		refuses "$wanted" run r.ini --dry-run
	done <<-CASES
		r.ini:5: "iodpeth" cannot vary; did you mean "iodepth"|vary.iodpeth = 1 2
		r.ini:5: vary.bs: 4k comes twice|vary.bs = 4k 4096
		r.ini:5: vary.bs: "100" is not a whole number of sectors|vary.bs = 100
		r.ini:5: vary.rwmixread: "170"|vary.rwmixread = 50 170
		r.ini:6: vary.bs: "bs" on line 5 sets it too|bs = 4k|vary.bs = 8k 16k
		r.ini:5: vary: there is no axis|vary = all
		r.ini:5: "vary.numjobs" needs a list|vary.numjobs =
		over the limit of 256 workloads|vary.numjobs = $(seq -s ' ' 20)|vary.iodepth = $(seq -s ' ' 20)
		two workloads would be named "w-d1"|vary.iodepth = 1 2|[workload w-d1]|rw = read
		put "vary." before the key|bs = 4k 64k
	CASES
}

# A read takes 100 us and a write 400 us, each plus 1 us for each KiB, at any of these depths.
imported_runs_are_a_family() {
	local kib depth reads
	for kib in 4 16 64; do for depth in 1 4; do for reads in 20 80; do
		job a "$(jq -n "$depth * 1e6 / (400 - 3 * $reads + $kib)")" \
			".write = .read | (.read | (.iops, .total_ios, .io_bytes)) *= $reads / 100 | (.write | (.iops, .total_ios, .io_bytes)) *= 1 - $reads / 100 |
			(.read, .write).io_bytes *= $kib / 4" |
			report '."global options" = {rw: "randrw", rwmixread: "'$reads'", bs: "'$kib'k", iodepth: "'$depth'"}' >"run-$kib-$depth-$reads.json"
	done; done; done
	rigfit import run-*.json -o out
	rigfit fit out
	rigfit predict -p out -w randrw --arrays 1 --bs 32k --iodepth 2 --read-percent 50 --json
	holds stdout '.interpolated and .basis == "derived" and (.iops | near(2e6 / (250 + 32); 0.005)) and (.bytes_per_s / .iops | near(32768; 0.001))'
	rigfit predict -p out -w randrw --arrays 1 --bs 16k --iodepth 1 --read-percent 20 --json
	holds stdout '(.interpolated | not) and .workload == "randrw20-16k-d1-j1"'
	rigfit predict -p out -w randrw --arrays 1 --bs 1m
	has stdout '(not measured)'
	has stdout '(extrapolated)'
	rigfit report out
	has out/report.html 'Bandwidth over size'
}

# The goal of 7% and 25% holds where the drive's own figures are smooth; the manual has the rest.
public_family() {
	nvme_errors '4k 16k 64k' '1 8 64'
	holds errors.json 'map(select(.depth >= 4 and .depth <= 64 and (.size == "32k" or .size == "64k"))) |
		length == 8 and all((.iops | fabs) <= 7 and (.p99 | fabs) <= 25)'
}

exports_everything() {
	replayed_lab
	rigfit export lab
	[ "$(head -n 1 stdout)" = workload,arrays,enclosures,iops,cpu_cores,position,chains ]
	cp stdout plain.csv
	rigfit export lab --all -o all.csv
	awk -F , 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i } NR == 2 { print "[" $at["bytes_per_s"] "," $at["read_latency_us.p99"] "]" }' all.csv >cells
	holds lab/results.json '.points[0] | (.bytes_per_s | near($c[0][0]; 1e-9)) and (.read_latency_us.p99 | near($c[0][1]; 1e-9))' --slurpfile c cells
	rigfit import all.csv -o again
	rigfit export again
	diff <(cut -d , -f 1-3,6- stdout) <(cut -d , -f 1-3,6- plain.csv)
}

several_profiles() {
	local name
	for name in 100 110 80; do
		made_results $name <<<"1 1 0 ${name}0 1"
		rigfit fit $name
	done
	rigfit diff 100 110 80 --json
	holds stdout '(.workloads.w.percent | near(10; 1e-9)) and [.comparisons[] | .profile, (.workloads.w.percent | round)] == ["110", 10, "80", -20]'
	rigfit diff 100 110 80
	has stdout 'C gives 20.0% fewer IOPS than A'
	has diff.html 'C gives 20.0% fewer'
}

check 'latency at a load agrees with a replay, and --p99 finds that load again' at_a_load
check 'a load that the build cannot carry exits 3, and names the bottleneck' too_much
check "without a load, percentiles describe the recipe's depth, on the weakest basis" at_the_recipes_depth
check 'a percentile without evidence is unknown' unknown_is_not_guessed
check 'refuses questions that have no answer, and damaged evidence' bad_questions
check 'a family of 4 sizes by 5 depths takes a fifth of the time' a_fifth_of_the_product
check 'a bad axis is refused with its line' bad_axes
check 'imported runs form a family, whose other members follow' imported_runs_are_a_family
check "three sizes and depths of a real NVMe drive give its large reads" public_family
check 'export --all has every column, and imports again' exports_everything
check 'diff sets several profiles beside the first' several_profiles
done_testing

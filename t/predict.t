#!/bin/bash
# fit and predict, against the paper's figures and against made-up rigs of known truth.
. "$(dirname "$0")/lib.sh"

paper_profile() {
	paper_results out
	rigfit fit out -o p.json --model chassis --json
}

paper_fit() {
	paper_profile
	cmp stdout p.json
	holds p.json '.workloads.w | .chassis_iops == 174000 and .chassis.saturation_arrays == 6 and
		(.dae_degradation[0] | near(0.1; 1e-9)) and (.dae_degradation[1] | near(0.2; 1e-9)) and
		(.cpu_factor.a | near(2e-6; 1e-9)) and (.cpu_factor.b | near(3e-5; 1e-9)) and
		(.cpu_factor.goodness.r2 | near(1; 1e-9)) and (.chassis.goodness.worst_percent | near(286.67; 1e-4))'
}

paper_predictions() {
	paper_profile
	for case in 10=26273 4,3,3=350784 8,1,1=389052; do
		rigfit predict -p p.json --workload w --chains "${case%=*}" --json
		holds stdout "(.iops | round) == ${case#*=} and .arrays == 80 and .extrapolated and
			.iops_low < .iops and .iops < .iops_high and (([.chains[].iops] | add) / .iops | near(1; 1e-9)) and
			(.cpu_cores / .iops | near(80 * 2e-6 + 3e-5; 1e-6))"
	done
	rigfit predict -p p.json --arrays 9 --json
	holds stdout '(.iops | round) == 156600 and .chains[0].enclosures == 2 and .basis == "fitted" and (.extrapolated | not)'
	rigfit predict -p p.json --arrays 1 --json
	holds stdout '.iops == 174000 and .iops_low < 45000'
}

assumed() {
	printf '%s\n' '1 1 0 100 null' '8 1 0 300 null' | made_results out
	rigfit fit out --model chassis --json
	holds stdout '.workloads.w | .dae_degradation == [0.1, 0.2] and .dae.basis == "assumed"'
	rigfit predict -p out --chains 2 --json
	holds stdout '.iops == 270 and .basis == "assumed" and (.assumptions[0] | contains("paper")) and
		.cpu_cores == null and .cpu_basis == "unknown"'
	rigfit predict -p out --chains 2
	has stdout "Assumed: DAE degradation is the paper's"
	rigfit predict -p out --arrays 8 --json
	holds stdout '.basis == "fitted" and .assumptions == []'
}

# Requests that cost 2, 3 and 4 of a card's 3,000 tokens make chains of 1,200 and 1,000 IOPS.
from_alone() {
	printf '%s\n' '8 1 0 1500 1' '8 1 1 1000 1' '8 1 2 750 1' | made_results out
	rigfit fit out --model chassis --json
	holds stdout '.workloads.w | .dae.basis == "derived" and (.dae_degradation[0] | near(0.2; 1e-9)) and
		(.dae_degradation[1] | near(1 / 6; 1e-9))'
}

stays_sane() {
	printf '%s\n' '1 1 0 100 1' '8 1 0 800 2' '16 2 0 1600 2' | made_results out
	rigfit fit out --model chassis
	has stdout 'was not seen to saturate'
	rigfit predict -p out --chains 20 --json
	holds stdout '.iops == 1600 and .cpu_cores > 0'
}

newer_format() {
	paper_profile
	jq '.format = 99' p.json >new.json
	refuses 'new.json: has format 99, from a newer rigfit' predict -p new.json --arrays 1
	sed -i 's/"format": 1/"format": 99/' out/results.json
	refuses 'from a newer rigfit' fit out
}

bad_profiles() {
	paper_profile
	while IFS='|' read -r change message; do
		jq "$change" p.json >bad.json
		refuses "$message" predict -p bad.json --arrays 1
	done <<-CASES
		.workloads.w.chassis_iops = "many"|bad.json: workloads.w.chassis_iops: expected a number
		del(.workloads.w.chassis_iops)|workloads.w.chassis_iops: is missing
		.workloads.w.dae_degradation = [10]|write 10% as 0.1
		.workloads.w.dae_degradation = []|at least one share
		.workloads.w.measured[1].arrays = 1.5|measured[1].arrays: expected a whole number
		.rig.arrays_per_enclosure = 0|rig.arrays_per_enclosure: expected a whole number from 1
		[.]|is not a rigfit profile file
	CASES
	head -n 7 p.json >cut.json
	refuses 'cut.json:8: not valid JSON' predict -p cut.json --arrays 1
	refuses 'is a rigfit results file' predict -p out/results.json --arrays 1
}

bad_questions() {
	paper_profile
	refuses 'either --arrays N or --chains' predict -p p.json
	refuses 'either --arrays N or --chains' predict -p p.json --arrays 1 --chains 1
	refuses '--chains: "0" is not a whole number' predict -p p.json --chains 4,0
	refuses '--arrays: "-3" is not a whole number' predict -p p.json --arrays -3
	refuses 'no workload "nosuch"; choose from: w' predict -p p.json --arrays 1 -w nosuch
	refuses 'holds measurements' fit out -o out/results.json
}

comma_locale() {
	localedef -i de_DE -f ISO-8859-1 "$PWD/de_DE.ISO-8859-1" || skip 'the locales package is not installed'
	paper_profile
	rigfit predict -p p.json --chains 4,3,3
	mv stdout plain
	export LOCPATH=$PWD LC_ALL=de_DE.ISO-8859-1
	[ "$(/usr/bin/printf %.1f 1)" = 1,0 ]
	rigfit fit out -o german.json --model chassis
	cmp p.json german.json
	rigfit predict -p german.json --chains 4,3,3
	cmp plain stdout
}

check "fits the paper's chassis, DAE and CPU models" paper_fit
check "predicts the paper's 240-SSD architectures" paper_predictions
check 'an unmeasured DAE loss is marked assumed wherever it is used' assumed
check 'derives chains from enclosures that were measured alone' from_alone
check 'a gain does not compound, and CPU never turns negative' stays_sane
check 'refuses a newer format' newer_format
check 'names what is wrong with a profile' bad_profiles
check 'refuses a question that makes no sense' bad_questions
check 'numbers do not follow the locale' comma_locale
done_testing

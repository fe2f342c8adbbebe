#!/bin/bash
# From a lab on the fast rig to builds 8 and 16 times as large, beside bare fio on those.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/fast/lib.sh"
. "$(dirname "$0")/fast/builds.sh"

# foresees SEED CHAINS...: within 7%, unless the rig fell behind its own rules.
foresees() {
	FAST_BUILDS=("${@:2}")
	local disturbed
	watch_cpu
	fast_measure_seed "$1"
	if other_programs_took 0.25 >others; then disturbed=$(cat others); fi
	fast_compare "$1" >builds.json
	cat builds.json
	holds "$1/results.json" '[.probes[].took_s] | add <= 30'
	jq -s . builds.json >all.json
	if holds all.json 'all((.errors.limits | fabs) <= 7 and .named == .bottleneck)'; then return; fi
	# Only the kernel's count of the CPU, the rig's own clock and bare fio can excuse that.
	[ -z "$disturbed" ] || stalled "$disturbed"
	holds all.json 'any(.iops < 0.96 * .replayed_iops)' || holds late.json '.longest_s > 0.05'
	stalled 'the fast rig fell behind its rules'
}

check 'foresees a card that the lab did not fill' foresees 3 4 4,4
check 'foresees a link, and what two cards share' foresees 44 4 4,4
done_testing

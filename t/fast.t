#!/bin/bash
# From a lab on the fast rig to builds 8 and 16 times as large, beside bare fio on those.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/fast/lib.sh"
. "$(dirname "$0")/fast/builds.sh"

# foresees SEED CHAINS...: within 7%, unless the rig fell behind its own rules.
foresees() {
	FAST_BUILDS=("${@:2}")
	fast_measure_seed "$1"
	fast_compare "$1" >builds.json
	cat builds.json
	holds "$1/results.json" '[.probes[].took_s] | add <= 30'
	jq -s . builds.json >all.json
	if holds all.json 'all((.errors.limits | fabs) <= 7 and .named == .bottleneck)'; then return; fi
	holds "$1/results.json" 'all(.probes[]; .cpu_share < 0.9)' || skip 'other programs filled the CPU, so the probes found only lower bounds'
	"$FASTRIG" lab "$1" replayed
	holds "$1/results.json" '[.probes[] | select(.scope != "array") | .id as $id | .iops / ($replayed[0].probes[] | select(.id == $id).iops)] +
		[$all[0][] | .iops / .replayed_iops] | min < 0.96' --slurpfile replayed replayed/results.json --slurpfile all all.json
	stalled 'the fast rig fell behind its rules'
}

check 'foresees a card that the lab did not fill' foresees 3 4 4,4
check 'foresees a link, and what two cards share' foresees 44 4 4,4
done_testing

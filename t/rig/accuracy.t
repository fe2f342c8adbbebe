#!/bin/bash
# Fits on a third of the virtual rig's arrays, and predicts the rest.
. "$(dirname "$0")/../lib.sh"
. "$(dirname "$0")/lib.sh"

# predicts DISK_IOPS TOKENS LIMIT COST...: card a has an enclosure for each cost, and card b two.
predicts() {
	rig_need
	DISK_SIZE=8M
	rig_card a "$2" && rig_card b "$2"
	names=()
	for cost in "${@:4}"; do
		names+=("a${#names[@]}")
		rig_enclosure "${names[-1]}" 12 "$1" a "$cost"
	done
	rig_enclosure b0 12 "$1" b "$4"
	rig_enclosure b1 12 "$1" b "$5"
	{ rig_recipe "${names[@]}" b0 b1 && printf '%s\n' 'repeats = 1' 'runtime = 5s' 'ramp = 3s'; } | sed '/^.enclosure b/a card = b' >r.ini
	rig_run <<<'rigfit run r.ini -o all --destroy-data'
	# A DAE alone would give its position's cost away.
	jq '.points |= map(select(.position == 0))' all/results.json >chains.json
	mv chains.json all/results.json
	[ -z "$KEEP" ] || cp -r all "$KEEP"
	rigfit validate --holdout all --model curve --max-error "$3"
	cat stdout
}

check 'costs that rise evenly: within 5%' predicts 100 1500 5 2 3 4 5
check 'costs that rise ever faster: within 25%' predicts 100 3000 25 4 5 8 12
done_testing

#!/bin/bash
# Held-out errors on real storage: a run on scratch files, and the public fio sets if they are here.
. "$(dirname "$0")/lib.sh"

# errors NAME DIR: the mean errors of the points that the fit never saw.
errors() {
	rigfit validate --holdout "$2" --json
	row "held-out IOPS error, $1" % "$(calc "$(jq .iops_mape stdout)")" "the paper's model" \
		"$(calc "$(jq .paper_iops_mape stdout)")"
}

for set in "$SHARED"/data/fio/*.tar.xz; do
	[ -e "$set" ] || continue
	name=$(basename "$set" .tar.xz)
	tar -xf "$set"
	# The sets have no series over arrays, so the jobs at each queue depth stand in for them.
	rigfit import "$name" --arrays jobs -o "$name.out"
	errors "$name" "$name.out"
done
sed 's/6 x 64M/12 x 32M/; s/arrays = 1-6/arrays = 1-4,8,12/' "$ROOT/recipes/demo.ini" >r.ini
rigfit run r.ini -o files
errors 'scratch files' files

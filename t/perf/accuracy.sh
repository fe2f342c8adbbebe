#!/bin/bash
# Held-out errors on real storage: a run on scratch files, and the public fio sets if they are here.
. "$(dirname "$0")/lib.sh"

# errors NAME DIR: the limits model's mean error on the points that the fit never saw.
errors() {
	local ours
	rigfit validate --holdout "${@:2}" --model limits --json
	ours=$(calc "$(jq .iops_mape stdout)")
	row "held-out IOPS error, $1" % "$ours" 'the curve' "$(calc "$(jq .curve_iops_mape stdout)")"
	row "held-out IOPS error, $1" % "$ours" "the paper's model" "$(calc "$(jq .paper_iops_mape stdout)")"
	row "within the range, $1" % "$(calc "$(jq .coverage_percent stdout)")" 'its claim' 90
}

for set in "$SHARED"/data/fio/*.tar.xz; do
	[ -e "$set" ] || continue
	name=$(basename "$set" .tar.xz)
	tar -xf "$set"
	# The sets have no series over arrays, so the jobs at each queue depth stand in for them.
	rigfit import "$name" --arrays jobs -o "$name.out"
	errors "$name" "$name.out"
done
if [ -e "$SHARED/data/nvme" ]; then
	tar -xf "$SHARED/data/nvme/nvme-1-to-8.tar.xz"
	for scheduler in none mq-deadline bfq; do
		rigfit import nvme-1-to-8/$scheduler -o $scheduler
		errors "NVMe, $scheduler" $scheduler --fit-arrays 3
	done
fi
sed 's/6 x 64M/12 x 32M/; s/arrays = 1-6/arrays = 1-4,8,12\nprobes = no/' "$ROOT/recipes/demo.ini" >r.ini
rigfit run r.ini -o files
errors 'scratch files' files

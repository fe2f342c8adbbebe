#!/bin/bash
# Held-out errors on real storage: a run on scratch files, and the public fio sets if they are here.
. "$(dirname "$0")/../lib.sh"
set -e
cd "$WORK"

# row NAME DIR [FILTER]: the mean errors of the points that the fit never saw.
row() {
	rigfit validate --holdout "$2" --json
	jq -r --arg name "$1" 'def percent: if . then "\(. * 10 | round / 10)%" else "unknown" end;
		"| \($name) | \(.unseen) | \(.iops_mape | percent) | \(.paper_iops_mape | percent) | \(.cpu_mape | percent) | \(.coverage_percent | round)% |"' stdout
}

echo '| Rig | Unseen points | IOPS error | The paper'\''s model | CPU error | Within the 90% range |'
for set in "$SHARED"/data/fio/*.tar.xz; do
	[ -e "$set" ] || continue
	name=$(basename "$set" .tar.xz)
	tar -xf "$set"
	# The sets have no series over arrays, so the jobs at each queue depth stand in for them.
	rigfit import "$name" --arrays jobs -o "$name.out"
	row "$name" "$name.out"
done
sed 's/6 x 64M/12 x 32M/; s/arrays = 1-6/arrays = 1-4,8,12/' "$ROOT/recipes/demo.ini" >r.ini
rigfit run r.ini -o files
row 'scratch files' files

#!/bin/bash
# import on what the installed fio makes of random job files. KEEP=FILE saves its reports, as in
# t/fixtures/random-jobs.tar.xz.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/import_lib.sh"
. "$(dirname "$0")/random_jobs.sh"

# fell_behind SEED: by its own report, fio did less than was drawn, or took longer.
fell_behind() {
	holds "$1.json" '$t[0] as $drawn | .jobs | (map(.read.total_ios) | add) < 0.98 * $drawn.requests or
		(map(.job_runtime) | add) > 1.02 * $drawn.job_ms or (map(.elapsed) | max) > $drawn.run_ms / 1000 + 2' --slurpfile t "$1.truth"
}

random_jobs() {
	local seed
	for seed in "${seeds[@]}"; do
		draw "$seed" >"$seed.fio"
		timeout 60 fio "$seed.fio" --output-format=json,normal,terse >"$seed" &
		((seed % 6)) || wait
	done
	wait
	judge_jobs fell_behind
	[ -z "$KEEP" ] || tar -cJf "$KEEP" --owner=0 --group=0 "${seeds[@]}" ./*.fio ./*.truth
}

check 'random job files give their known rates, or a doubt' random_jobs
done_testing

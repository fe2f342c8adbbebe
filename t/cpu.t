#!/bin/bash
# What a run says of the CPU. No other test runs beside these.
. "$(dirname "$0")/lib.sh"

# One thread on the null engine is one busy core; fio's costly start must not count.
cpu_window() {
	quick_recipe 'repeats = 1' 'runtime = 1s' 'arrays = 1' >r.ini
	printf '%s\n' 'rate_iops = 20' '[workload spin]' 'ioengine = null' >>r.ini
	fake_fio <<-'SCRIPT'
		[[ $PWD == */spin-* ]] || timeout 2 sha256sum /dev/zero
		date +%s.%N >started
		exec "$FIO" "$@"
	SCRIPT
	watch_cpu
	rigfit run r.ini -o out --json
	holds stdout '.points[0].window.from_s > $started' --argjson started "$(cat out/points/w-n1-r1/started)"
	holds stdout '.points[1].sampled.busy_cores > 0.9 * ($fio[0].jobs[0] | .usr_cpu + .sys_cpu) / 100 - 0.2' \
		--slurpfile fio out/points/spin-n1-r1/fio.json
	if holds stdout '.points | .[0].cpu_cores < 0.45 and (map(.cpu_cores + .cpu_idle_cores) | .[1] - .[0] | near(1; 0.45))'; then return; fi
	other_programs_took 0.1
	stalled 'other programs used the CPU'
}

busy_machine() {
	{ quick_recipe 'repeats = 1' 'runtime = 1s' 'arrays = 1' && echo 'rate_iops = 20'; } >r.ini
	sha256sum /dev/zero &
	hog=$!
	trap 'kill $hog' EXIT
	watch_cpu
	rigfit run r.ini -o out --json
	trap - EXIT
	kill $hog
	wait $hog || true
	has stderr 'busy with something else, above all'
	named=$(jq -r '.points[0].warnings[] | capture("above all \"(?<name>.*)\"").name' stdout)
	[ "$named" != sha256sum ] || return 0
	other_programs_took 0.3
	[[ -n $named && $named != @(fio|rigfit) ]]
	stalled "$named was busier than the test's own program"
}

no_core_free() {
	local hogs=()
	for _ in $(seq "$(nproc)"); do
		timeout 60 sha256sum /dev/zero &
		hogs+=($!)
	done
	quick_recipe 'repeats = 1' 'runtime = 1s' 'arrays = 1' >r.ini
	head -n 1 /proc/stat >ticks
	rigfit run r.ini -o out --json
	head -n 1 /proc/stat >>ticks
	kill "${hogs[@]}"
	if holds stdout '.points[0].cpu_cores == null' && has stderr 'other programs left no core free'; then return; fi
	# By the kernel's count, over 50 ms were idle or went to the hypervisor.
	awk '{ spare = $5 + $6 + $9 - spare } END { exit spare <= 5 }' ticks
	stalled 'the cores were not kept full'
}

check 'CPU is counted in the measured window alone' cpu_window
check 'names the program that kept the machine busy' busy_machine
check "CPU use is unknown when no core is free" no_core_free
done_testing

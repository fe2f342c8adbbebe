#!/bin/bash
# Probes, on scratch files.
. "$(dirname "$0")/lib.sh"

probed_recipe() {
	WITH_PROBES=1 quick_recipe 'repeats = 1' 'runtime = 200ms' 'arrays = 2' "$@"
}

dry_run() {
	probed_recipe >r.ini
	rigfit run r.ini --dry-run
	has stdout 'probes, which only read'
	for runtime in 200ms 10s 1h; do
		probed_recipe | sed "s/200ms/$runtime/; s/repeats = 1/repeats = 30/" >r.ini
		rigfit run r.ini --dry-run --json
		holds stdout '([.points[].seconds] | add) as $points | ([.probes[].seconds] | add) as $probes |
			$probes > 0 and $probes <= ([30, $points / 10] | max) and .seconds >= $points + $probes'
	done
	probed_recipe 'probes = off' >r.ini
	rigfit run r.ini --dry-run --json
	holds stdout '.probes == []'
}

only_read() {
	head -c 4M /dev/urandom | tee a >b
	printf '%s\n' '[enclosure e]' 'targets = a b' '[sweep]' 'repeats = 1' 'runtime = 200ms' 'ramp = 0' 'idle = 100ms' 'probes = no' \
		'[workload w]' 'rw = randwrite' 'iodepth = 2' 'rate_iops = 50' >r.ini
	rigfit run r.ini -o out --destroy-data
	jq .points out/results.json >points
	cksum a b >before
	sed -i /^probes/d r.ini
	rigfit run r.ini -o out --destroy-data --json
	has stderr 'already has all its points'
	holds stdout '.probes == []'
	fake_fio <<<'echo "$*" >>"$HERE/calls"; exec "$FIO" "$@"'
	rigfit run r.ini -o out --destroy-data --probe --json
	holds stdout '(.probes | length > 3 and all(.invalid == null)) and .points == $points[0]' --slurpfile points points
	cksum a b | cmp - before
	[ "$(grep -cv -- --readonly calls)" = 0 ]
	lacks <(cat out/probes/*/job.fio) rate_iops
}

pace() {
	{ probed_recipe && printf '%s\n' 'rate_iops = 100' 'numjobs = 2'; } | sed 's/200ms/1s/; s/^repeats/probe_time = 4s\n&/' >r.ini
	rigfit profile r.ini -o out
	paced out 200 0.03
	rigfit predict -p out --arrays 6 --host-cores any --json
	holds stdout '.bottleneck == "pace" and (.iops | near(1200; 0.03))'
}

resumes() {
	probed_recipe >r.ini
	exact_fio_after '[[ $PWD = */bytes-* && ! -e $HERE/killed ]] && touch "$HERE/killed" && kill -KILL $PPID
		echo "${PWD##*/}" >>"$HERE/calls"'
	rigfit_exits 137 run r.ini -o out
	holds out/results.json '.probes | length == 3'
	rigfit run r.ini -o out --json
	holds stdout '.probes | length == 6'
	[ "$(grep -c '^commands\|^w-' calls)" = 4 ]
}

failures() {
	probed_recipe >r.ini
	exact_fio_after 'grep -qx bs=512 job.fio && exit 1
		[[ $PWD = */bytes-* && ! -e $HERE/mended ]] && exit 1'
	rigfit profile r.ini -o out
	has stderr 'a probe is invalid'
	holds out/results.json '[.probes[] | .invalid != null] == [false, false, false, true, true] and .probes[0].block_bytes == 4096'
	touch mended
	rigfit run r.ini -o out --probe --json
	holds stdout '.probes | length == 6 and all(.invalid == null)'
}

# The enclosure that comes after the manual step is probed in its own stage.
stages() {
	{ probed_recipe && printf '%s\n' '[enclosure moved]' 'files = 2 x 4M' 'pause = Move them'; } >r.ini
	exact_fio
	rigfit_exits 3 run r.ini -o out
	holds out/results.json '.probes | length == 6 and all(.stage == 0)'
	rigfit run r.ini -o out --json
	holds stdout '[.probes[6:][] | [.stage, .position, .scope]] == [[1, 1, "array"], [1, 1, "array"], [1, 1, "position"]]'
}

stated() {
	{ quick_recipe 'repeats = 1' 'runtime = 300ms' && printf '%s\n' '[limits]' 'card = 5M' 'link = 1MB/s'; } >r.ini
	exact_fio
	rigfit profile r.ini -o out
	has stderr 'more was measured than [limits] allows the link'
	rigfit predict -p out --arrays 2 --json
	holds stdout '.resources[] | select(.name == "card") | .evidence == "stated"'
	sed -i 's/5M/quick/' r.ini
	refuses "r.ini:$(($(wc -l <r.ini) - 1)): card: \"quick\" is not a number" run r.ini --dry-run
}

check 'the dry run lists the probes, within their time' dry_run
check '--probe adds them to a finished run; they only read, and at no pace' only_read
check "a workload's pace is its bottleneck" pace
check 'a killed run goes on with the next probe' resumes
check 'a probe that fails leaves the run whole, and can be tried again' failures
check 'each stage has its own probes' stages
check '[limits] states a ceiling, unless a measurement disproves it' stated
done_testing

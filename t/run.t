#!/bin/bash
# Real fio on scratch files.
. "$(dirname "$0")/lib.sh"

known_truth() {
	cat >r.ini <<-RECIPE
		[enclosure chassis]
		files = 3 x 8M
		[enclosure dae]
		files = 3 x 8M
		[sweep]
		repeats = 1
		runtime = 2s
		ramp = 300ms
		idle = 200ms
		probes = no
		[workload w]
		rw = randread
		bs = 8k
		rate_iops = 500
	RECIPE
	rigfit run r.ini -o out --json
	holds stdout '[.points[].arrays] == [1, 2, 3, 6, 3]'
	holds stdout '.points | all(. as $p | (.bytes_per_s | near(8192 * $p.iops; 0.01)) and .write_iops == 0 and
		.read_latency_us.p50 > 0 and .read_latency_us.p50 <= .read_latency_us."p99.9")'
	cmp stdout out/results.json
	cmp r.ini out/recipe.ini
	has stderr '[5/5] w, 3 arrays at position 1 alone, repeat 1: measured'
	lacks stderr $'\r'
	[ "$(grep -c '^filename=.*/array-1-' out/points/w-alone1-n3-r1/job.fio)" = 3 ]
	[ -z "$(find out -name '*scratch*')" ]
	for job in out/points/*/job.fio; do
		has "$job" rate_iops=500
		[[ $job = *-n$(grep -c '^filename=' "$job")-r1/* ]]
	done
	paced out 500 0.05
}

rerun_by_hand() {
	quick_recipe >r.ini
	rigfit run r.ini -o out
	cd out/points/w-n2-r1
	holds fio.json '.jobs[0].read.iops > 0 and ."global options".direct == "1"'
	fio --output-format=json --output=again.json job.fio
	holds again.json '.jobs[0].read.iops > 0'
}

real_data() {
	quick_recipe >r.ini
	fake_fio <<-'SCRIPT'
		gzip -c <"$(sed -n 's/^filename=//p' job.fio | tail -n 1)" | wc -c >"$HERE/packed"
		exec "$FIO" "$@"
	SCRIPT
	rigfit run r.ini -o out
	[ "$(cat packed)" -ge $((4 * 1024 * 1024)) ]
}

shallow_queue() {
	{ quick_recipe && printf '%s\n' 'iodepth = 32' 'ioengine = psync' '[workload deep]' 'iodepth = 32' \
		'[workload buffered]' 'iodepth = 32' 'direct = 0'; } >r.ini
	rigfit profile r.ini -o out
	has stderr 'w: queue depth 32 was not reached: fio ran at about 1'
	has stderr 'buffered: queue depth 32 was not reached: without direct I/O'
	lacks stderr 'deep: queue depth'
	has out/report.html 'queue depth 32 was not reached'
}

no_direct_io() {
	mkdir memory
	unshare -rm mount -t ramfs none memory || skip 'cannot mount a ramfs'
	quick_recipe | sed '/^files/a directory = memory' >r.ini
	unshare -rm sh -c 'mount -t ramfs none memory && "$0" profile r.ini -o out' "$RIGFIT" 2>stderr
	has stderr 'cannot do direct I/O'
	rigfit predict -p out --arrays 2 --json
	holds stdout '.caveats | any(contains("cannot do direct I/O"))'
}

progress_bar() {
	quick_recipe 'repeats = 1' 'runtime = 4s' 'arrays = 1' >r.ini
	echo 'rate_iops = 500' >>r.ini
	TERM=xterm script -qec "$(printf %q "$RIGFIT") run r.ini -o out" screen >/dev/null
	paced out 500 0.2
	grep -qE '\[#+ *\] +[0-9]+%  [0-9]+ s left  [0-9]{3} IOPS  w, 1 array' screen
}

trace_replay() {
	needs_fio 31
	# One read in four requests, 2 ms apart, and one far past the end of a file.
	printf '%s\n' 'fio version 3 iolog' '0 victim add' '0 victim open' '0 victim write 0 4096' \
		'2000 victim write 8192 4096' '4000 victim read 999999995904 8192' '6000 victim write 0 4096' >t.iolog
	echo precious >victim
	sed -i "s|victim|$PWD/victim|" t.iolog
	quick_recipe 'repeats = 1' 'runtime = 1s' | sed '/^rw/,$c read_iolog = t.iolog' >r.ini
	rigfit run r.ini -o out --json
	has stderr 'offsets wrap around'
	[ "$(cat victim)" = precious ]
	cp stdout points.json
	awk '$3 ~ /read|write/ { if (!n++) first = $1; last = $1 } END { print 1e6 * n / (last - first) }' out/replay-w.iolog |
		holds - 'near(4 / 0.006; 0.01)'
	lacks <(grep -hv ^replay_redirect= out/points/*/job.fio) replay_
	echo '7000 victim read 0 1000000000' >>t.iolog
	refuses 't.iolog:8: a request of 1000000000 bytes is larger than an array' run r.ini -o large
	sed -i '$s/read/scribble/' t.iolog
	refuses 't.iolog:8: unknown action "scribble"' run r.ini -o other
	counted out >counted.json
	holds points.json '.points | all(.arrays as $jobs | $fio[0][.id].rows[0] as $row |
		.iops | near(1000 * ($row.read.total_ios + $row.write.total_ios) / ($row.job_runtime / $jobs); 0.01))' \
		--slurpfile fio <(reports out/points/*)
	# After a late wake-up, fio's iolog_delay() can go on making up for it long after it has caught up.
	holds counted.json '."w-n1-r1" < 700 and ."w-n2-r1" < 1400' || stalled 'fio itself ran ahead of the trace'
	did_at_least out 100 1
	holds points.json '.points | all((.write_iops / .read_iops | near(3; 0.1)) and .seconds > 0.9)'
}

awkward_names() {
	name='`touch hacked` $(touch hacked) <script> "é" '\''a: ../b'
	folder='my out; #1 ${HOME} $ncpus a:b'
	quick_recipe | sed '/^.workload/,$d' >r.ini
	printf '%s\n' "[workload $name]" 'rw = randread' '[rig]' "name = $name" >>r.ini
	rigfit profile r.ini -o "$folder"
	rigfit predict -p "$folder" --workload "$name" --arrays 2 --json
	holds stdout '.workload == $name' --arg name "$name"
	lacks "$folder/report.html" '<script>'
	has "$folder/report.html" '&lt;script&gt;'
	[ -z "$(find . -name hacked)" ]
	rigfit run r.ini -o 'just:colons'
	has "$(find just:colons -name job.fio | head -n 1)" 'just\:colons'
}

extend() {
	exact_fio
	quick_recipe >r.ini
	rigfit run r.ini -o out
	cp out/results.json first.json
	{ quick_recipe 'repeats = 2' 'runtime = 0.3s' && printf '%s\n' '[workload x]' 'rw = read'; } >r.ini
	rigfit run r.ini -o out --json
	holds stdout '(.points | length) == 8 and .points[:2] == $first[0].points' --slurpfile first first.json
	cp out/results.json second.json
	sed -i 's/8k/4k/; s/0.3s/1s/; $a iodepth = 2' r.ini
	refuses '[workload w] bs was 8k, and is now 4k' run r.ini -o out
	has stderr '[sweep] runtime was 0.3s, and is now 1s'
	has stderr '[workload x] iodepth = 2 is new'
	cmp second.json out/results.json
}

foreign_folder() {
	quick_recipe >r.ini
	mkdir mine
	echo precious >mine/recipe.ini
	refuses 'would overwrite its "recipe.ini"' run r.ini -o mine
	[ "$(ls mine)" = recipe.ini ]
}

check 'finds 500 IOPS on each array when fio is held to that' known_truth
check "a point's job file reruns by hand" rerun_by_hand
check 'scratch files hold data that does not compress' real_data
check 'warns of a queue depth that was not reached' shallow_queue
check 'says so where there is no direct I/O' no_direct_io
check 'a terminal gets a bar with live IOPS and the time left' progress_bar
check 'a trace is replayed on the arrays, never on the files that it names' trace_replay
check 'awkward names stay text' awkward_names
check 'more repeats and workloads extend a run; other changes are named' extend
check "does not overwrite another folder's files" foreign_folder
done_testing

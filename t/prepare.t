#!/bin/bash
# What comes before the first point: the checks, the trial, preconditioning, and correcting a recipe.
. "$(dirname "$0")/lib.sh"
PATH=$PATH:/usr/sbin:/sbin

# recipe TARGETS LINE...: the lines follow from line 9.
recipe() {
	printf '%s\n' '[sweep]' 'repeats = 1' 'runtime = 200ms' 'ramp = 0' 'idle = 100ms' 'probes = no' '[enclosure e]' "targets = $1" "${@:2}" >r.ini
}

# Each run of fio leaves its folder, its arrays, its kind and the bytes that it wrote.
log_fio() {
	fake_fio <<-'SCRIPT'
		[[ ! -e $HERE/stop || $(grep -c . "$HERE/log") != $(<"$HERE/stop") ]] || exec kill -KILL $PPID
		"$FIO" "$@" || exit
		echo "${PWD##*/}" "$(grep -c ^filename= job.fio)" "$(sed -n 's/^rw=//p' job.fio)" "$(jq .jobs[0].write.io_bytes fio.json)" >>"$HERE/log"
	SCRIPT
}

ages_all_alike() {
	head -c 4M /dev/zero | tee a >b
	recipe 'a b' '[prepare]' 'precondition = 1' 'workload_precondition = 50%' '[workload x]' 'rw = randrw' 'rate_iops = 50' 'numjobs = 2' \
		'[workload r]' 'rw = randread' '[workload y]' 'rw = randwrite' 'bs = 16k' 'size = 2m'
	log_fio
	rigfit profile r.ini -o out --destroy-data
	[ "$(grep ^pre log | cut -d ' ' -f 2- | xargs)" = "2 write $((8 << 20)) 2 randwrite $((4 << 20)) 2 randwrite $((2 << 20))" ]
	[ "$(cut -c 1 log | xargs)" = 'p r r p x x p y y' ]
	holds out/profile.json '.rig.caveats | all(test("precondition|blank") | not)'
}

says_what_was_skipped() {
	head -c 4M /dev/zero >a
	attach a
	recipe "$loop" '[prepare]' 'purge = zero' '[workload w]' 'rw = randwrite' '[workload r]' 'rw = randread' '[workload t]' 'rw = randtrim'
	rigfit profile r.ini -o out --destroy-data
	for caveat in 'were not preconditioned' 'no random writes before \"w\"' 'reads meet blank blocks' 'that \"t\" has trimmed'; do
		has out/profile.json "$caveat"
	done
}

# The first slice is 256 MiB. The run is killed as it starts the second.
resumes_by_slices() {
	truncate -s 300M a
	recipe a '[prepare]' 'precondition = 1' '[workload w]' 'rw = randread'
	log_fio
	echo 1 >stop && : >log
	rigfit_exits 137 run r.ini -o out --destroy-data
	rm stop
	rigfit run r.ini -o out --destroy-data
	has stderr 'from end to end, 1 time, from 85.3% on'
	[ "$(awk '/^pre/ { bytes += $4 } END { print bytes }' log)" = $((300 << 20)) ]
	perl -e 'open(F, "a"); while (read(F, $b, 131072)) { die "a blank block" unless $b =~ /[^\0]/ }'
}

logs_time_left() {
	head -c 4M /dev/zero >a
	recipe a '[prepare]' 'precondition = 2' '[workload w]' 'rw = randread'
	fake_fio <<<'[[ -e $HERE/once ]] || sleep 2.1; touch "$HERE/once"; exec "$FIO" "$@"'
	rigfit run r.ini -o out --destroy-data
	grep -E '^preconditioning: 50.0% done \(measured\), about [0-9]+ s left' stderr
}

# 2 passes of 4 TB at 400 MB/s, and one at a quarter of that. Twenty such drives fill a card of 4 GB/s.
estimates() {
	truncate -s 4TB d{1..20} || skip 'the file system takes no file of 4 TB'
	recipe d1 '[prepare]' 'precondition = 2' 'workload_precondition = 1' '[workload w]' 'rw = randwrite'
	rigfit run r.ini --dry-run --json
	[[ $(df --output=source .) != *nvme* ]] || skip 'the files are on NVMe, whose assumed rates differ'
	holds stdout '[.preparation[].seconds] == [20000, 40000] and (.seconds | near(60000; 1e-4))'
	sed -i 's/d1/d*/' r.ini
	rigfit run r.ini --dry-run
	grep -E '^preconditioning +11 h 06 min' stdout
}

sectors_and_polling() {
	head -c 4M /dev/zero >a
	attach a --sector-size 4096
	printf '%s\n' 'fio version 2 iolog' 'x read 512 4096' >t.iolog
	recipe "$loop" '[workload a]' 'bs = 512' '[workload b]' 'bssplit = 4k/50:6k/50' '[workload c]' 'bs = 4KiB' '[workload d]' 'ba = 1k' \
		'[workload e]' 'read_iolog = t.iolog' '[workload f]' 'ioengine = io_uring' 'hipri' '[workload g]' 'bs = 512' 'direct = 0'
	refuses "r.ini:10: fio reads \"bs = 512\" as 512 bytes, but direct I/O on $loop takes whole sectors of 4096" run r.ini --dry-run
	has stderr '"bs = 4kib" as 4000 bytes'
	has stderr 'r.ini:21: hipri: array-0-1 cannot be polled'
	[ "$(grep -o '^r.ini:[0-9]*' stderr | cut -d : -f 2 | uniq | xargs)" = '10 12 14 16 18 21' ]
}

too_many_requests() {
	local jobs=$(($(cat /proc/sys/fs/aio-max-nr) / 65536 / 2 + 1))
	[ $jobs -lt 100 ] || skip 'this machine allows any number of requests'
	{ quick_recipe 'runtime = 300ms' && printf '%s\n' 'iodepth = 65536' "numjobs = $jobs"; } >r.ini
	refuses 'run "sysctl fs.aio-max-nr=' run r.ini --dry-run
	echo 'ioengine = psync' >>r.ini
	rigfit run r.ini --dry-run
}

old_fio() {
	printf '%s\n' 'fio version 2 iolog' 'x read 0 4096' >t.iolog
	{ quick_recipe 'runtime = 300ms' && echo 'read_iolog = t.iolog'; } >r.ini
	mkdir bin
	printf '#!/bin/sh\n[ "$1" = --version ] && echo fio-3.19 || exec %q "$@"\n' "$(command -v fio)" >bin/fio
	chmod +x bin/fio
	PATH=$PWD/bin:$PATH
	refuses "r.ini:$(wc -l <r.ini): read_iolog: to keep a trace's pace takes fio 3.31, and this is 3.19" run r.ini --dry-run
	echo 'replay_no_stall = 1' >>r.ini
	rigfit run r.ini --dry-run
}

# No check foresees these two: blocks of any length, and SCSI commands to a file.
trial_then_correct() {
	head -c 4M /dev/zero >a
	recipe a '[prepare]' 'precondition = 1' '[workload good]' 'rw = read' '[workload odd]' 'bs_unaligned' 'bsrange = 4k-8k' \
		'[workload scsi]' 'ioengine = sg'
	sed -i 's/200ms/60s/' r.ini
	log_fio
	rigfit_exits 1 run r.ini -o out --destroy-data
	has stderr 'r.ini:14: "odd" fails on 1 array'
	has stderr 'r.ini:17: "scsi" fails on 1 array'
	[ "$(cut -d ' ' -f 1 log)" = trial ]
	sed -i 's/60s/200ms/; /bs_unaligned/d; /scsi/,$d' r.ini
	rigfit run r.ini -o out --destroy-data --json
	holds stdout '[.points[].workload] == ["good", "odd"]'
}

short_trial() {
	head -c 4M /dev/zero >a
	recipe a '[workload w]' 'rw = read'
	sed -i 's/repeats = 1/repeats = 500/' r.ini
	fake_fio <<<'kill -KILL $PPID'
	rigfit_exits 137 run r.ini -o out
	grep -qx runtime=200ms out/trial/job.fio
}

keeps_the_preparation() {
	head -c 4M /dev/zero | tee a >b
	recipe a '[prepare]' 'precondition = 1' '[workload w]' 'rw = read' '[workload x]' 'rw = read' '[enclosure far]' 'pause = Move' 'targets = b'
	log_fio
	echo 1 >stop && : >log
	rigfit_exits 137 run r.ini -o out --destroy-data
	sed -i 's/\[prepare]/&\npurge = zero/' r.ini
	refuses '[prepare] purge was none, and is now zero' run r.ini -o out --destroy-data
	sed -i '/^purge/d; s/200ms/300ms/; s/precondition = 1/precondition = 2/; s/rw = read/rw = randread/' r.ini
	echo 3 >stop
	rigfit_exits 137 run r.ini -o out --destroy-data
	rm stop
	sed -i '/workload x/,$d' r.ini
	rigfit run r.ini -o out --destroy-data --json
	holds stdout '[.points[].id] == ["w-n1-r1"] and (.workloads | keys) == ["w"] and (.enclosures | length) == 1'
	[ "$(cut -d ' ' -f 1 log | xargs)" = 'precondition precondition w-n1-r1' ]
	sed -i 's/workload w/workload z/' r.ini
	refuses '[workload w] rw was randread, and is now absent' run r.ini -o out --destroy-data
}

two_names() {
	head -c 1M /dev/zero | tee a >b
	mkdir by-id
	for drive in a b; do ln -s ../$drive by-id/nvme-$drive && ln -s ../$drive by-id/nvme-${drive}_1; done
	recipe 'by-id/nvme-*' '[workload w]' 'rw = read'
	rigfit run r.ini --dry-run --json
	holds stdout '[.devices[].path | split("/")[-1]] == ["a", "b"]'
}

# The entry is active, and has three letters for a name: all that the kernel asks on a large disk.
no_atari_table_is_left() {
	head -c 4M /dev/zero >a
	recipe a '[workload w]' 'rw = randwrite' 'offset = 1m'
	fake_fio <<<'"$FIO" "$@"; printf "\001x7Q\000\000\000\001" | dd of="$HERE/a" bs=1 seek=466 conv=notrunc status=none'
	rigfit run r.ini -o out --destroy-data
	cmp -n 1048576 a /dev/zero
}

check "each random write preconditions all arrays alike, and is then measured in a turn of its own" ages_all_alike
check 'the profile says what was skipped, and where reads meet blank or trimmed blocks' says_what_was_skipped
check 'preconditioning resumes at the slice that was cut short' resumes_by_slices
check 'a log gets its progress and the time left' logs_time_left
check 'the dry run counts the preparation' estimates
check 'the dry run names requests that split a sector, and polling where there is none' sectors_and_polling
check 'the dry run names too small an fs.aio-max-nr' too_many_requests
check 'the dry run names a paced trace on an old fio' old_fio
check 'a workload fails in its trial, before the long steps, and can be corrected' trial_then_correct
check 'a trial is no longer than a point' short_trial
check 'what was not used may change or go, and the preconditioning is kept' keeps_the_preparation
check 'a pattern that matches a drive under two names lists it once' two_names
check 'random data is not left to pass for a partition table' no_atari_table_is_left
done_testing

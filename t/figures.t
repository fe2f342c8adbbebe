#!/bin/bash
# A point's figures are true: its offsets are fresh, and its IOPS agree with what was counted.
. "$(dirname "$0")/lib.sh"

# written FILE: the numbers of the 4 KiB blocks that are not all zeros.
written() {
	perl -e 'open(F, $ARGV[0]); for ($n = 0; read(F, $b, 4096); $n++) { print "$n\n" if $b =~ /[^\0]/ }' "$1"
}

target_recipe() {
	head -c 16M /dev/zero >target
	printf '%s\n' '[enclosure e]' 'targets = target' '[sweep]' 'idle = 100ms' 'ramp = 0' 'probes = no' "$@" >r.ini
}

# Of B blocks, n independent draws touch B(1 - (1 - 1/B)^n), with the variance of the occupancy problem.
fresh_offsets() {
	target_recipe 'repeats = 3' 'runtime = 300ms' '[workload a]' 'rw = randwrite' 'rate_iops = 1000' \
		'[workload b]' 'rw = randwrite' 'rate_iops = 500' 'numjobs = 2' 'randrepeat = 1' 'randseed = 7'
	rigfit run r.ini -o out --destroy-data
	has stderr '"randrepeat" is left out'
	jq -s --argjson found "$(written target | wc -l)" '{$found, n: map(.jobs[0].write.total_ios) | add}' out/points/*/fio.json | tee draws
	reports out/points/* | holds - 'length == 6 and all(.[].rows[]; .job_runtime >= 270 and
		(.options | (.rate_iops | tonumber) * (.numjobs // 1 | tonumber) == 1000))'
	holds draws '.n > 600' || stalled 'fio wrote too few blocks to tell'
	holds draws '(-.n / 4096 | exp) as $e | (4096 * (1 - $e)) as $mean | (4096 * $e * (1 - (1 + .n / 4096) * $e) | sqrt) as $sd |
		(.found - $mean | fabs) < 5 * $sd'
}

job_file_reproduces() {
	target_recipe 'repeats = 1' 'runtime = 5s' '[workload a]' 'rw = randwrite' 'number_ios = 50'
	fake_fio <<<'sed -i /^time_based/d job.fio; exec "$FIO" "$@"'
	rigfit run r.ini -o out --destroy-data
	written target >first
	[ "$(wc -l <first)" -gt 40 ]
	head -c 16M /dev/zero >target
	(cd out/points/a-n1-r1 && timeout 60 fio job.fio)
	written target | cmp - first
}

each_try_has_its_seed() {
	quick_recipe 'repeats = 1' 'runtime = 200ms' 'arrays = 1' 'steady_state = iops:90%' 'steady_window = 2s' 'steady_limit = 3s' >r.ini
	fake_fio <<-'SCRIPT'
		grep ^randseed job.fio >>"$HERE/seeds"
		sed -i 's/^runtime=.*/runtime=200ms/; /^steadystate/d' job.fio
		"$FIO" "$@"
		[ "$(wc -l <"$HERE/seeds")" != 2 ] || sed -i 's/"error" : 0/"error" : 5/' fio.json
	SCRIPT
	rigfit run r.ini -o out
	[ "$(sort -u seeds | wc -l)" = 4 ]
}

sequential_jobs_are_spread() {
	target_recipe 'repeats = 3' 'runtime = 200ms' '[workload a]' 'rw = write' 'numjobs = 3' 'rate_iops = 50' 'offset = 25%'
	rigfit run r.ini -o out --destroy-data
	[ "$(written target | awk '{ print int($1 / 1024) }' | uniq | xargs)" = '1 2 3' ]
	[ "$(grep -h ^offset= out/points/*/job.fio | sort -u | wc -l)" -ge 2 ]
	[ "$(stat -c %s target)" = $((16 << 20)) ]
}

# Each write is read back once, so there are twice as many requests as the pace allows writes.
verify_reads() {
	for backlog in 'verify_backlog = 16' 'size = 1m'; do
		quick_recipe 'repeats = 1' 'runtime = 2s' 'arrays = 1' | sed 's/randread/randwrite/' >r.ini
		printf '%s\n' 'rate_iops = 200' 'verify = crc32c' "$backlog" >>r.ini
		rigfit run r.ini -o "$backlog" --json
		holds stdout '.points[0] | ($fio[0].jobs[0] | .read.total_ios + .write.total_ios) as $count |
			.invalid == null and .read_iops > 0 and (.iops | near(1000 * $count / $fio[0].jobs[0].job_runtime; 0.01)) and .iops < 440' \
			--slurpfile fio <(sed -n '/^{/,$p' "$backlog/points/w-n1-r1/fio.json")
	done
}

# doctor FILTER: fio runs, and its report is then changed.
doctor() {
	rm -rf bin
	fake_fio <<<"\"\$FIO\" \"\$@\"; jq '.jobs[0] |= ($1)' fio.json >changed && mv changed fio.json"
}

# 400 requests were issued in 400 ms, and the queue then took another 100 ms to drain.
drain() {
	{ quick_recipe 'repeats = 1' 'runtime = 400ms' 'arrays = 1' | sed 's/ramp = 0/ramp = 100ms/' && echo 'iodepth = 64'; } >r.ini
	doctor '.job_runtime = 500 | .read += {runtime: 500, total_ios: 400, iops: 800, io_bytes: (464 * 8192)} | .read.lat_ns.N = 464'
	rigfit run r.ini -o out --json
	holds stdout '.points[-1] | .iops == 1000 and .bytes_per_s == 8192000 and .seconds == 0.4'
}

# With no layer between, and with direct I/O that the disk counts.
straight_on_a_disk() {
	local device before
	device=/sys/dev/block/$(stat -c %Hd:%Ld .)
	[ -e "$device/stat" ] && ! compgen -G "$device/slaves/*" && [ ! -e "$device/loop" ] || return 1
	before=$(awk '{ print $7 }' "$device/stat")
	dd if=/dev/zero of=direct bs=1M count=1 oflag=direct && [ "$(awk '{ print $7 }' "$device/stat")" -ge $((before + 2048)) ]
}

contradicts() {
	quick_recipe 'repeats = 1' 'runtime = 200ms' 'arrays = 1' >r.ini
	doctor "$1"
	[[ $2 != *disks* ]] || straight_on_a_disk || skip 'the tests do not run straight on a disk with statistics'
	rigfit_exits 1 run r.ini -o out
	holds out/results.json '.points | length == 3 and all(.invalid | test($why))' --arg why "$2"
}

a_pace_is_no_limit_of_the_disks() {
	{ quick_recipe 'repeats = 1' 'runtime = 1s' 'arrays = 1' && printf '%s\n' 'rate_iops = 100' 'iodepth = 8'; } >r.ini
	rigfit profile r.ini -o out
	paced out 100 0.03
	has stderr "likely limit: the workload's pace"
	has out/report.html 'the workload asks for 100 IOPS, and got them'
	has stdout 'Too few array counts'
	lacks stdout 'unknown off'
}

check 'several points touch as many blocks as independent draws would' fresh_offsets
check "a point's job file writes the same blocks again" job_file_reproduces
check 'each try and each settling run has a seed of its own' each_try_has_its_seed
check 'sequential jobs share out their range, and start anew at each point' sequential_jobs_are_spread
check "reads for verify are counted over the job's time" verify_reads
check 'a slow drain takes nothing off the IOPS' drain
check 'a rate that its count contradicts is invalid' contradicts '.read.iops *= 1.1' "fio's IOPS stand for"
check 'requests that never completed are invalid' contradicts '.read.lat_ns.N /= 2' 'but .* completed'
check 'bytes that the disks never moved are invalid' contradicts '.read.io_bytes += 1e11' 'the disks moved only'
check "a paced load is not put down to the SSDs" a_pace_is_no_limit_of_the_disks
done_testing

#!/bin/bash
# Large inputs cost in proportion, and a results folder is safe to copy. `make bench` has the times.
. "$(dirname "$0")/lib.sh"

# rows COUNT: 1,000 IOPS an array up to a ceiling of 6,000, the same at every repeat.
rows() {
	awk -v count="$1" 'BEGIN { print "workload,arrays,iops"
		for (i = 0; i < count; i++) { n = i % 12 + 1; print "w," n "," (n < 6 ? n : 6) * 1000 } }'
}

# As one tree of JSON values, these points would take twice the memory that they are given.
many_points() {
	needs_no_asan
	rows 15000 >a.csv
	(
		ulimit -v 200000
		rigfit import a.csv -o a
		rigfit fit a
		rigfit export a
	)
	cut -d , -f 1,2,4 stdout | cmp - a.csv
	rigfit predict -p a --arrays 10 --json
	holds stdout '.iops | near(6000; 0.02)'
}

# Each edit spoils the line of one point, which is the 1,100th, or a line after the list.
a_mistake_in_long_results_names_its_line() {
	local edit line
	rows 1200 >a.csv
	rigfit import a.csv -o a --json
	holds stdout '(.points | length) == 1200 and .skipped == [] and del(.skipped) == $stored[0]' --slurpfile stored a/results.json
	line=$(grep -n '"imported-1100"' a/results.json | cut -d : -f 1)
	mkdir b
	for edit in 's/"arrays":/"arrays"/' 's/,$/ 7,/' 's/"id":/"id":1,"id":/' 's/"w"/"w/'; do
		sed "$line$edit" a/results.json >b/results.json
		refuses "b/results.json:$line: not valid JSON" fit b
	done
	sed "${line}s/\"iops\":[0-9.]*/\"iops\":\"fast\"/" a/results.json >b/results.json
	refuses 'points[1099].iops' fit b
	head -n "$line" a/results.json >b/results.json
	refuses 'near end of file' fit b
	sed '$s/}/]/' a/results.json >b/results.json
	refuses "b/results.json:$(wc -l <a/results.json): not valid JSON" fit b
	# As another tool would save it: on one line, and with the points first.
	jq -c '{points} + .' a/results.json >b/results.json
	rigfit export b
	cut -d , -f 1,2,4 stdout | cmp - a.csv
}

too_many_loads() {
	{ echo workload,arrays,iops && seq -f 'w,%.0f,1000' 5001; } >a.csv
	rigfit import a.csv -o a
	refuses '5,000' fit a
}

# 3 sizes, 10 depths and 5 counts of jobs.
a_family_is_checked_at_once() {
	{ quick_recipe 'runtime = 1s' | sed /^bs/d && printf '%s\n' 'vary.bs = 4k 8k 16k' "vary.iodepth = $(seq -s ' ' 10)" 'vary.numjobs = 1 2 3 4 5'; } >r.ini
	mkdir bin
	printf '#!/bin/sh\necho "$*" >>%q\nexec %q "$@"\n' "$PWD/calls" "$REAL_FIO" >bin/fio
	chmod +x bin/fio
	PATH=$PWD/bin:$PATH
	rigfit run r.ini --dry-run --json
	holds stdout '[.points[].workload] | unique | length == 150'
	[ "$(grep -c job.fio calls)" = 1 ]
	printf '%s\n' '[workload good]' 'rw = read' '[workload bad]' 'random_distribution = zipf:1.0' >>r.ini
	refuses "r.ini:$(wc -l <r.ini): fio rejects \"random_distribution = zipf:1.0\"" run r.ini --dry-run
}

targets_recipe() {
	head -c 4M /dev/urandom | tee a 'b: c' >'${d}'
	printf '%s\n' '[enclosure e]' 'targets = a "b: c" ${d}' '[sweep]' 'repeats = 1' 'runtime = 100ms' 'ramp = 0' 'idle = 100ms' "$@" \
		'[workload w]' 'rw = randread' >r.ini
}

no_link_is_left() {
	targets_recipe 'arrays = 2,3' 'probe_time = 1s' 'latency = no'
	fake_fio <<<'find . -type l >>"$HERE/links"; exec "$FIO" "$@"'
	rigfit run r.ini -o out --json
	holds stdout '.probes | length > 0'
	has links ./array-0-3
	[ -z "$(find out -type l)" ]
	has out/points/w-n3-r1/job.fio "; First make array-0-3 a link to $PWD/\${d}"
	cd out/points/w-n2-r1
	timeout 60 "$REAL_FIO" --readonly --output-format=json --output=again.json job.fio
	holds again.json '.jobs[0] | .error == 0 and .read.total_ios > 0'
	has job.fio "filename=$OLDPWD/b\\: c"
}

a_killed_run_is_cleared() {
	targets_recipe 'arrays = 1' 'probes = no'
	cksum a >sums
	fake_fio <<<'[ -e "$HERE/killed" ] || { touch "$HERE/killed"; kill -KILL $PPID; exit; }; exec "$FIO" "$@"'
	rigfit_exits 137 run r.ini -o out
	[ -n "$(find out -type l)" ]
	cp -a out resumed
	ln -s ../a out/mine
	rigfit clean out
	[ "$(find out -type l)" = out/mine ]
	rigfit run r.ini -o resumed
	[ -z "$(find resumed -type l)" ]
	cksum a | cmp - sums
}

check '15,000 points are imported, fitted and exported in 200 MB' many_points
check 'a mistake in long results names its line' a_mistake_in_long_results_names_its_line
check 'a fit refuses more loads than its limit' too_many_loads
check 'fio is started once to check a family of 150' a_family_is_checked_at_once
check 'a finished folder has no link to a target, and its job files still run' no_link_is_left
check "a killed run's links go when it is cleaned or resumed" a_killed_run_is_cleared
done_testing

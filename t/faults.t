#!/bin/bash
# When fio, the disk or the user ends a run early.
. "$(dirname "$0")/lib.sh"

# second_point <<SCRIPT: the first point is real, and the script stands in for fio at the second.
second_point() {
	quick_recipe 'repeats = 1' 'runtime = 300ms' "grace = ${GRACE:-60s}" >r.ini
	{
		echo '[[ $PWD == */w-n2-r1 && ! -e $HERE/mended ]] || exec "$FIO" "$@"; echo $$ >"$HERE/pid"'
		cat
	} >script
	fake_fio <script
}

gone() {
	[[ $(ps -o stat= -p "$1" || true) != [RSD]* ]]
}

recovers() {
	eventually gone "$(cat pid)"
	holds out/results.json '[.points[] | select(.invalid == null) | .id] == ["w-n1-r1"]'
	jq .points[0] out/results.json >kept.json
	touch mended
	rigfit run r.ini -o out --json
	holds stdout '[.points[] | select(.invalid == null) | .id] == ["w-n1-r1", "w-n2-r1"] and .points[0] == $kept[0]' \
		--slurpfile kept kept.json
	[ -z "$(find out -name '*scratch*')" ]
}

stops_with() {
	rigfit_exits 1 run r.ini -o out
	has stderr "$1"
	has stderr '1 of 2 points are kept in out'
	[ -z "$(find out -name '*scratch*')" ]
	recovers
}

missing() {
	quick_recipe >r.ini
	status=0
	PATH=$PWD "$RIGFIT" run r.ini -o out 2>stderr || status=$?
	[ $status = 1 ]
	has stderr 'fio is not installed'
	[ ! -e out ]
}

failing() {
	second_point <<<'echo "fio: out of luck" >&2; exit 7'
	stops_with 'fio: out of luck'
}

crashing() {
	second_point <<<'kill -SEGV $$'
	stops_with 'fio was ended by signal 11'
}

hanging() {
	GRACE=3s second_point <<<'trap "" TERM; sleep 600 & echo $! >"$HERE/pid"; wait'
	sed -i '2a date +%s%3N >"$HERE/started"' bin/fio
	rigfit_exits 1 run r.ini -o out
	if [ ! -e pid ]; then
		[ $(($(date +%s%3N) - $(cat started))) -ge 3000 ]
		stalled 'the real fio outlasted the short grace'
	fi
	has stderr 'fio hung'
	has stderr '1 of 2 points are kept in out'
	sed -i '/^grace/d' r.ini
	recovers
}

cut_report() {
	second_point <<<'"$FIO" "$@"; truncate -s 900 fio.json'
	stops_with 'holds no whole fio JSON report'
}

chatty() {
	second_point <<<'"$FIO" "$@"; sed -i "1i note: {braces} and all" fio.json'
	rigfit run r.ini -o out --json
	holds stdout '.points[1] | .iops > 0 and (.warnings | any(. == "fio said: note: {braces} and all"))'
}

interrupt_with() {
	second_point <<<'sed -i s/^runtime=.*/runtime=600/ job.fio; exec "$FIO" "$@"'
	"$RIGFIT" run r.ini -o out 2>stderr &
	running=$!
	eventually test -e out/points/w-n2-r1/fio.json
	"$RIGFIT" run r.ini -o out 2>second || true
	kill "-$1" $running
	status=0
	wait $running || status=$?
	[ $status = "$2" ]
	has second 'another rigfit is running in out'
	if [ "$1" != KILL ]; then
		has stderr 'interrupted'
		[ -z "$(find out -name '*scratch*')" ]
	fi
	recovers
}

full_disk() {
	mkdir small
	unshare -rm mount -t tmpfs none small || skip 'cannot mount a tmpfs'
	second_point <<<'cat /dev/zero >"$HERE/small/filler" 2>/dev/null; exec "$FIO" "$@"'
	sed 's/4M/64M/' r.ini >large.ini
	cat >inside <<-'SCRIPT'
		mount -t tmpfs -o size=16m none small
		"$1" run large.ini -o small/large 2>large; echo "exit $?" >>large
		"$1" run r.ini -o small/out 2>stderr; echo "exit $?" >>stderr
		cp -r small/out out
	SCRIPT
	unshare -rm sh inside "$RIGFIT"
	has large 'not enough space'
	has large 'exit 1'
	has stderr 'the disk that holds the results is full'
	has stderr 'exit 1'
	recovers
}

check 'fio missing' missing
check 'fio failing' failing
check 'fio crashing' crashing
check 'fio hanging' hanging
check "fio's report cut short" cut_report
check "text before fio's JSON is kept as a warning" chatty
check 'Ctrl-C' interrupt_with INT 130
check 'SIGTERM' interrupt_with TERM 143
check 'SIGKILL' interrupt_with KILL 137
check 'a full disk' full_disk
done_testing

# shellcheck shell=bash
# TAP helpers for the tests that drive the program. A test file defines functions, and ends with
# one `check "behaviour" function` line for each, then `done_testing`. A function runs under
# `set -e` in a fresh folder, and passes if it reaches its end.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
RIGFIT=${RIGFIT:-$ROOT/rigfit}
TOOLS=${TOOLS:-$ROOT/build/release/t/tools}
SHARED=${SHARED:-$ROOT/../shared}
WORK=$(mktemp -d "${TMPDIR:-/var/tmp}/rigfit-test.XXXXXX")
trap 'rm -rf "$WORK"' EXIT
export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99:print_stacktrace=1
REAL_FIO=${REAL_FIO:-$(command -v fio)}
tests_run=0
SKIPPED=77
STALLED=78
MOST_TRIES=3

check() {
	local name=$1 status tries
	shift
	tests_run=$((tests_run + 1))
	for ((tries = 1; tries <= MOST_TRIES; tries++)); do
		rm -rf "${WORK:?}/$tests_run"
		mkdir "$WORK/$tests_run"
		(
			set -eE
			trap 'echo "failed at ${BASH_SOURCE[0]##*/}:$LINENO: $BASH_COMMAND" >&2' ERR
			cd "$WORK/$tests_run"
			"$@"
		) >"$WORK/log" 2>&1 </dev/null
		status=$?
		[ $status = $STALLED ] || break
		echo "# measuring again: $name: $(tail -n 1 "$WORK/log")" >&2
		status=$SKIPPED
	done
	if [ $status = 0 ]; then
		echo "ok $tests_run - $name"
		[ -z "$HARNESS_IS_VERBOSE" ] || sed 's/^/# /' "$WORK/log"
	elif [ $status = $SKIPPED ]; then
		echo "ok $tests_run - $name # SKIP $(tail -n 1 "$WORK/log")"
	else
		echo "not ok $tests_run - $name"
		tail -n 40 "$WORK/log" "$WORK/$tests_run/stderr" 2>/dev/null | cut -c 1-400 | sed 's/^/# /' >&2
	fi
}

done_testing() {
	echo "1..$tests_run"
}

skip() {
	echo "$1"
	exit $SKIPPED
}

# stalled REASON: the machine, not rigfit, spoiled the measurement. The test starts again, and
# after the last try is skipped with that reason. As with `skip`, the evidence must come from outside
# rigfit, and the test must first have checked that rigfit asked fio for the right thing.
stalled() {
	echo "$1"
	exit $STALLED
}

# rigfit_exits CODE ARGUMENT...: runs rigfit, with its output in ./stdout and ./stderr.
rigfit_exits() {
	local wanted=$1 status=0
	shift
	"$RIGFIT" "$@" >stdout 2>stderr || status=$?
	[ "$status" = "$wanted" ] || {
		echo "rigfit $* exited with $status, not $wanted"
		return 1
	}
}

rigfit() {
	rigfit_exits 0 "$@"
}

# has FILE TEXT
has() {
	grep -qF -- "$2" "$1" || {
		echo "$1 lacks: $2"
		head -n 20 "$1"
		return 1
	}
}

lacks() {
	if grep -F -- "$2" "$1"; then
		echo "$1 has: $2"
		return 1
	fi
}

# holds FILE FILTER [JQ ARGUMENT...]: the jq filter is true of the JSON.
# It may use near(TRUTH; SHARE).
holds() {
	jq -e "${@:3}" 'def near($truth; $share): ((. - $truth) | fabs) <= ($truth | fabs) * $share;'"$2" \
		"$1" >/dev/null || {
		echo "not true of $1: $2"
		jq -c . "$1" | head -c 1500
		echo
		return 1
	}
}

# refuses TEXT ARGUMENT...: bad usage or input, with this in the message and nothing on stdout.
refuses() {
	rigfit_exits 2 "${@:2}"
	has stderr "$1"
	[ ! -s stdout ]
}

# reports FOLDER...: prints fio's own reports in these folders as one object, by folder. Each has
# `rows`, one for each job or group of them, with the options that fio was given for it.
reports() {
	local folder
	for folder in "$@"; do
		sed -n '/^{/,$p' "$folder/fio.json" | jq --arg name "${folder##*/}" '."global options" as $global |
			{($name): {rows: [(.jobs // .client_stats)[] | select(.jobname != "All clients") |
				.options = ([$global] | flatten | add) + ."job options"]}}'
	done | jq -s add
}

# counted DIR: prints, by point, the requests a second that fio itself counted, without rigfit.
counted() {
	reports "$1"/points/* | jq 'map_values([.rows[] | (.read, .write) | select(.total_ios > 0) | 1000 * .total_ios / .runtime] | add)'
}

# held_to DIR IOPS SHARE: each array of each valid point gave so many IOPS. If one did not, and fio's
# own count is as low as rigfit's figure, the machine stalled.
held_to() {
	local each='all(.points[] | select(.invalid | not); ($pace * .arrays) as $truth | $fio[0][.id] as $counted | '
	counted "$1" >counted.json
	set -- "$1/results.json" --slurpfile fio counted.json --argjson pace "$2" --argjson share "$3"
	if holds "$1" "$each"'.iops | near($truth; $share))' "${@:2}"; then return; fi
	holds "$1" "$each"'.iops | near($truth; $share) or (. < $truth and $counted <= . * (1 + $share)))' "${@:2}"
	stalled 'fio itself fell behind its pace'
}

# paced DIR IOPS SHARE: the same, where fio must have been given that pace.
paced() {
	reports "$1"/points/* | holds - 'all(.[].rows[].options; (.rate_iops | tonumber) * (.numjobs // 1 | tonumber) == $pace)' --argjson pace "$2"
	held_to "$@"
}

# did_at_least DIR IOPS SECONDS: fio counted so many IOPS at each point. If not, though it ran for so
# long, the machine stalled.
did_at_least() {
	reports "$1"/points/* | holds - 'all(.[].rows[]; .job_runtime >= 900 * $seconds)' --argjson seconds "$3"
	counted "$1" | holds - 'all(. >= $iops)' --argjson iops "$2" || stalled "fio itself did under $2 IOPS"
}

# cpu_ticks PID: the clock, and the whole machine's CPU time less that of this shell and its ended children.
cpu_ticks() {
	awk 'FILENAME == "/proc/stat" && $1 == "cpu" { all = $2 + $3 + $4 + $7 + $8 + $9 }
		FILENAME == "/proc/uptime" { now = 100 * $1 }
		FILENAME ~ /[0-9]/ { sub(/.*\) /, ""); own = $12 + $13 + $14 + $15 }
		END { printf "%.0f %.0f\n", now, all - own }' /proc/stat /proc/uptime "/proc/$1/stat"
}

# watch_cpu starts a count. other_programs_took CORES is then true if, by the kernel's own figures, the
# rest of the machine and its hypervisor have since taken more than that.
watch_cpu() {
	local self=$BASHPID
	cpu_watch=$(cpu_ticks $self)
}

other_programs_took() {
	local self=$BASHPID
	awk -v limit="$1" '{ cores = ($4 - $2) / ($3 - $1); printf "other programs took %.2f cores\n", cores; exit cores <= limit }' \
		<<<"$cpu_watch $(cpu_ticks $self)"
}

# eventually COMMAND...: waits up to a minute for it to succeed.
eventually() {
	for _ in $(seq "${PATIENCE:-1200}"); do
		"$@" && return
		sleep 0.05
	done
	echo "never came true: $*"
	return 1
}

# attach FILE [LOSETUP ARGUMENT...]: sets $loop.
attach() {
	loop=$(PATH=$PATH:/usr/sbin:/sbin losetup --find --show "$@") || skip 'cannot make a loop device'
	loops+=("$loop")
	trap 'losetup -d "${loops[@]}"' EXIT
}

# One at a time, since each writes the man pages.
make_in_checkout() {
	flock "$ROOT/Makefile" env -u MAKEFLAGS -u SANITIZE make -s -C "$ROOT" "$@"
}

# needs_fio MINOR: skips the test on a fio before 3.MINOR.
needs_fio() {
	[ "$(fio --version | cut -d . -f 2 | grep -o '^[0-9]*')" -ge "$1" ] || skip "this takes fio 3.$1"
}

needs_no_asan() {
	! grep -q __asan_init "$RIGFIT" || skip 'ASan needs more address space than ulimit -v leaves'
}

# quick_recipe [SWEEP LINE...]: prints a recipe of two files, up to its workload's last option.
# It has no probes unless WITH_PROBES is set, and none of latency unless WITH_LATENCY is too.
quick_recipe() {
	printf '%s\n' '[enclosure chassis]' 'files = 2 x 4M' '[sweep]' 'idle = 100ms' 'ramp = 0'
	[ -n "$WITH_PROBES" ] || echo 'probes = no'
	[ -n "$WITH_LATENCY" ] || echo 'latency = no'
	printf '%s\n' "${@:-$'repeats = 1\nruntime = 300ms'}" '[workload w]' 'rw = randread' 'bs = 8k'
}

# fake_fio <<SCRIPT: puts a fio on PATH that runs the script at each point, with the real one in
# $FIO, and that is the real one for the checks before the sweep.
fake_fio() {
	mkdir -p bin
	{
		echo '#!/bin/bash'
		printf 'FIO=%q HERE=%q\n' "$(command -v fio)" "$PWD"
		echo '[[ $* == *--output-format* ]] || exec "$FIO" "$@"'
		cat
	} >bin/fio
	chmod +x bin/fio
	PATH=$PWD/bin:$PATH
}

# exact_fio_after SCRIPT: as fake_fio, but a stored report of 500 IOPS an array follows the script.
exact_fio_after() {
	printf '%s\nexec %q\n' "$1" "$ROOT/t/bin/stored-fio" >script
	fake_fio <script
}

exact_fio() {
	exact_fio_after :
}

# made_results DIR <<ROWS: a results folder of known figures, for a workload "w". A row is
# "arrays enclosures position iops cores".
made_results() {
	mkdir -p "$1"
	jq -Rn '[inputs | split(" ") | map(fromjson)] | to_entries | {
		format: 1, kind: "results", id: "00", started: "2026-01-01T00:00:00Z",
		rig: {name: "made", storage: "files", disks_per_array: 3, arrays_per_enclosure: 8},
		workloads: {w: {options: {rw: "randwrite", bs: "8k"}}},
		points: map(.value as [$n, $l, $p, $iops, $cores] | {id: "p\(.key)", workload: "w",
			arrays: $n, enclosures: $l, position: $p, iops: $iops, cpu_cores: $cores,
			latency_us: (32e6 * $n / $iops), latency_p99_us: (96e6 * $n / $iops)})}' >"$1/results.json"
}

# The paper's printed write figures, with cores made from a = 2e-6 and b = 3e-5.
paper_results() {
	made_results "$1" <<-ROWS
		1 1 0 45000 1.44
		6 1 0 193000 8.106
		8 1 0 155000 7.13
		16 2 0 156600 9.7092
		24 3 0 125280 9.77184
	ROWS
}

#!/bin/bash
# Several load hosts, as two fio servers on loopback.
. "$(dirname "$0")/lib.sh"

declare -A port pid

# A server leads a process group, so that it can die with its jobs as a host does.
start_host() {
	port[$1]=$(perl -MIO::Socket::INET -e 'print IO::Socket::INET->new(Listen => 1, LocalAddr => "127.0.0.1")->sockport')
	setsid fio --server="ip:127.0.0.1,${port[$1]}" >"$1.log" 2>&1 &
	pid[$1]=$!
	disown
	eventually grep -qi ":$(printf %04x "${port[$1]}") 00000000:0000 0A" /proc/net/tcp
}

descendants() {
	echo "$1"
	for child in $(pgrep -P "$1"); do descendants "$child"; done
}

kill_host() {
	# shellcheck disable=SC2046 # a list of ids
	kill -KILL -- $(descendants "${pid[$1]}") "-${pid[$1]}" 2>/dev/null || true
}

# at_work HOST NAME: one of its jobs has that file open.
at_work() {
	descendants "${pid[$1]}" | xargs -I {} find /proc/{}/fd -lname "*/$2*" 2>/dev/null | grep -q .
}

# recipe RW [SWEEP LINE...]: each array is held to 200 IOPS.
recipe() {
	printf '%s\n' '[host alpha]' "address = 127.0.0.1:${port[alpha]}" '[host beta]' \
		"address = 127.0.0.1:${port[beta]}" '[enclosure chassis]' \
		"remote = alpha:$PWD/a1 \"beta:$PWD/b 1:é\"" "remote = alpha:$PWD/a2" '[sweep]' 'repeats = 1' \
		'ramp = 0' 'runtime = 1s' 'probes = no' "${@:2}" '[workload w]' "rw = $1" 'direct = 0' 'ioengine = psync' 'rate_iops = 200'
}

two_hosts() {
	trap 'kill_host alpha; kill_host beta' EXIT
	start_host alpha
	start_host beta
	for file in a1 a2 'b 1:é'; do head -c 4M /dev/urandom >"$file"; done
	cksum a1 a2 b\ * >sums
}

keeps_each_host_and_the_total() {
	two_hosts
	recipe randread | sed 's/probes = no/probe_time = 8s/' >r.ini
	rigfit profile r.ini -o out
	holds out/results.json '.probes | length >= 1 and all(.invalid == null and (.enclosure_iops | add) / .iops > 0.999)'
	holds out/results.json '[.points[] | [.arrays, [.hosts[] | [.name, .arrays]]]] ==
		[[1, [["alpha", 1]]], [2, [["alpha", 1], ["beta", 1]]], [3, [["alpha", 2], ["beta", 1]]]] and
		all(.points[]; .cpu_cores == null and (.iops * .seconds / ([.hosts[] | .iops * .seconds] | add) | near(1; 1e-6)))'
	paced out 200 0.1
	holds out/results.json 'all(.points[]; all(.warnings[]; test("page cache")) and all(.hosts[]; .iops / .arrays | near(200; 0.2)))'
	has out/report.html 'cannot see the hosts'
	rigfit run r.ini -o out
	grep -qE '3 arrays +beta +1 ' stdout
	rigfit import out/points/w-n2-r1/fio.json -o imported --json
	holds stdout '[.points[].iops] | add | near($fio[0]."w-n2-r1"; 1e-6)' --slurpfile fio counted.json
	cksum a1 a2 b\ * | cmp - sums
	rigfit clean out
}

writes_need_their_own_consent() {
	needs_fio 23
	two_hosts
	recipe randwrite 'arrays = 2' 'steady_state = iops:50%' 'steady_window = 2s' '[prepare]' 'precondition = 1' \
		'workload_precondition = 50%' >r.ini
	refuses 'give --destroy-remote-data' run r.ini -o out --destroy-data
	rigfit run r.ini -o out --dry-run
	has stdout 'With --destroy-remote-data, 2 devices would be overwritten'
	has stdout "beta:$PWD/b 1:é"
	[ ! -e out ]
	cksum a1 a2 b\ * | cmp - sums
	rigfit run r.ini -o out --destroy-remote-data
	holds out/results.json '.points[0] | .write_iops > 0 and .steady_state.attained == ($fio[0].client_stats[:2] | all(.steadystate.attained == 1))' \
		--slurpfile fio <(sed -n '/^{/,$p' out/points/w-n2-r1/settle/fio.json)
	[ "$(cksum a1 a2 b\ * | grep -cFxf sums)" = 1 ]
	holds out/results.json '[.enclosures[0].arrays[] | [.filled_passes, .aged_passes]] == [[1, 0.5], [1, 0.5], [0, 0]]'
}

# fio would lay a file out anew that is shorter than `size`.
a_read_never_writes() {
	two_hosts
	{ recipe randread 'arrays = 2' && echo 'size = 8M'; } >r.ini
	rigfit_exits 1 run r.ini -o out
	{ recipe randwrite 'arrays = 2' && printf '%s\n' 'size = 3M' 'offset = 50%'; } >r.ini
	refuses 'reach past the end of a file on a host' run r.ini -o written --destroy-remote-data
	cksum a1 a2 b\ * | cmp - sums
}

resumes_after_a_host_dies() {
	two_hosts
	recipe randread 'arrays = 1,2' | sed 's/runtime = 1s/runtime = 2s/' >r.ini
	"$RIGFIT" run r.ini -o out 2>stderr &
	eventually compgen -G 'out/points/*/host-2.fio'
	eventually at_work beta 'b 1'
	kill_host beta
	if wait $!; then
		reports out/points/w-n2-r1 | holds - '.[].rows | length == 2 and all(.job_runtime >= 2000)'
		stalled 'the point was over before its host was killed'
	fi
	has stderr 'host "beta" does not answer'
	holds out/results.json '[.points[].invalid] == [null, "host \"beta\" gave no report"]'
	start_host beta
	recipe randread 'arrays = 1,2' | sed 's/runtime = 1s/runtime = 2s/' >r.ini
	rigfit run r.ini -o out
	holds out/results.json '[.points[] | select(.invalid | not) | .arrays] == [1, 2]'
	sed -i 's/a2/a3/; s/arrays = 1,2/arrays = 1-3/' r.ini
	refuses 'lists other targets' run r.ini -o out
	rigfit_exits 1 run r.ini -o other
	has stderr "host \"alpha\" cannot read $PWD/a3"
	[ ! -e a3 ]
}

refuses_what_it_cannot_do() {
	local edit cause
	port=([alpha]=1 [beta]=2)
	while IFS='|' read -r edit cause; do
		recipe randread | sed "$edit" >r.ini
		refuses "$cause" run r.ini --dry-run
	done <<-'END'
		s/:2$/:1/|r.ini:3: "alpha" and "beta" have the same address
		s/:2$/:99999/|r.ini:4: address: "127.0.0.1:99999" is not such as
		s/= 127.0.0.1:2/= sock:\/x/|r.ini:4: address:
		s/a2$/a1/|a1 is listed twice
		s/a2$/$HOME/|r.ini:7: remote:
		7s/alpha/gamma/|there is no [host gamma]
		7s/:.*/:md0/|is not a host and a full path
		7s/$/\n[enclosure here]\nfiles = 1 x 1M/|every enclosure has "remote ="
		7s/$/\n[prepare]\npurge = zero/|cannot purge a remote device
		$s/$/\nread_iolog = x/|cannot be sent to a host
	END
}

check "keeps each host's figures and their total" keeps_each_host_and_the_total
check "remote writes need their own consent" writes_need_their_own_consent
check "no remote file is laid out anew" a_read_never_writes
check "a host that dies makes its point invalid, and the run resumes" resumes_after_a_host_dies
check "refuses what it cannot do on a host" refuses_what_it_cannot_do
done_testing

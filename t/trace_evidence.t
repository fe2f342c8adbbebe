#!/bin/bash
# What a trace says besides its requests: remaps, lost events and clocks. And traces inside a log.
. "$(dirname "$0")/lib.sh"

SAMPLES=$ROOT/t/fuzz/samples

# as FORMAT <<EVENTS: prints them as that tool does, GAP seconds apart. An event is
# "Q|D DEVICE RWBS SECTOR SECTORS [PROCESS]" or "A|R DEVICE RWBS SECTOR SECTORS SOURCE SECTOR".
as() {
	awk -v format="$1" -v gap="${GAP:-0.0001}" '
		BEGIN { split("Q bio_queue D rq_issue A bio_remap R rq_remap", words); for (i = 1; i < 8; i += 2) event[words[i]] = words[i + 1] }
		{ time = 10 + gap * NR; end = NF == 7 ? "<- (" $6 ") " $7 : "[" (NF == 6 ? $6 : "a b") "]"; range = $4 " + " $5 " " end }
		format == "blkparse" { printf "%7s 0 %d %.9f 7 %s %s %s\n", $2, NR, time, $1 == "R" ? "A" : $1, $3, range; next }
		$1 == "D" { range = 512 * $5 " () " range }
		format == "ftrace" { printf "   a b-7 [000] ..... %.6f: block_%s: %s %s %s\n", time, event[$1], $2, $3, range }
		format == "perf" { printf "   a b 7 [000] %.6f: block:block_%s: %s %s %s\n", time, event[$1], $2, $3, range }'
}

# in_each_format FILTER [FLAG...]: it is true of the file "events", however that is printed.
in_each_format() {
	local format
	for format in blkparse ftrace perf; do
		as $format <events >printed && mv printed $format
		rigfit trace $format --json "${@:2}"
		holds stdout "$1"
	done
}

# Ten reads of 4 KiB and ten writes of 8 KiB, on a volume over another, over a disk's partition.
lvm() {
	local i op sectors
	for i in {1..20}; do
		if ((i % 2)); then op=R sectors=8; else op=WS sectors=16; fi
		cat <<-END
			Q 253,3 $op $((i * 100)) $sectors
			A 253,2 $op $((i * 100 + 300)) $sectors 253,3 $((i * 100))
			Q 253,2 $op $((i * 100 + 300)) $sectors
			A ${1:-8,0} $op $((i * 100 + 500)) $sectors 253,2 $((i * 100 + 300))
			A 8,0 $op $((i * 100 + 9500)) $sectors 8,2 $((i * 100 + 500))
			Q ${2:-8,0} $op $((i * 100 + 9500)) $sectors
			D ${2:-8,0} $op $((i * 100 + 9500)) $sectors
		END
	done
}
ONCE='.reads == 10 and .writes == 10 and .read_bytes == 40960 and .write_bytes == 81920'

counts_a_stack_once() {
	local names
	for names in '8,0 8,0' '8,2 8,0' '8,0 8,2'; do
		lvm "${names% *}" "${names#* }" >events
		in_each_format "$ONCE"' and [.volumes[].name] == ["253,3"] and .remapped_requests == 40 and
			.working_set_bytes <= 20 * 12288 and (.caveats | length) == 1 and .lost_events == 0'
	done
	has stderr 'left out 40 remapped requests on 8,2 and 253,2'
	head -n 2 perf | head -c -9 >short
	rigfit trace short
	sed '2s/<-/=/' perf >bad
	refuses 'bad:2: the remap does not end with' trace bad
}

so_do_the_other_commands() {
	lvm | as perf >stack
	rigfit cache stack --json
	holds stdout "$ONCE"
	has stderr 'remapped requests'
	rigfit hotspots stack --json
	holds stdout ".trace | $ONCE"
	rigfit trace stack --iolog log
	[ "$(grep -c 'read\|write' log)" = 20 ]
}

chooses_a_layer() {
	lvm >events
	in_each_format "$ONCE"' and .volumes[0].extent_bytes == 512 * 11516 and .caveats == []' --volume 8,0
	in_each_format "$ONCE"' and .volumes[0].extent_bytes == 512 * 2316' --volume 253,2
	in_each_format "$ONCE"' and [.volumes[].name] == ["253,3"]' --volume 253,3 --volume 8,0
	refuses 'has no volume "8,1"' trace perf --volume 8,1
}

keeps_what_has_no_counted_source() {
	lvm | grep '^. 8,0' >events
	in_each_format "$ONCE"' and .remapped_requests == 0 and .caveats == []'
	# blktrace, when started on the partition
	lvm 8,0 8,2 | grep '^. 8,' | grep -v 253,2 >events
	in_each_format "$ONCE"' and .caveats == []'
	# Another partition, and the disk itself at a place where a copy has been.
	{ lvm && printf '%s\n' 'A 8,0 R 2100 8 8,1 52' 'Q 8,0 R 2100 8' 'Q 8,0 R 9600 8'; } >events
	in_each_format '[.volumes[] | [.name, .requests]] == [["253,3", 20], ["8,0", 2]]'
}

# The array's thread sends the mirrors' writes later, twice to one place, and writes a superblock.
follows_md() {
	cat >events <<-'END'
		Q 9,127 W 64 16
		Q 8,16 FWFSM 8 1 md127_raid1
		A 8,16 W 2112 16 9,127 64
		A 8,32 W 2112 16 9,127 64
		Q 9,127 W 64 16
		A 8,16 W 2112 16 9,127 64
		A 8,32 W 2112 16 9,127 64
		Q 8,16 W 2112 16
		Q 8,32 W 2112 16
		Q 8,32 W 2112 16
		Q 8,16 W 2112 16
		Q 9,127 FWS 0 0
		Q 8,16 FW 0 0 kworker/0:2
		Q 8,32 FW 0 0 kworker/0:2
		Q 9,5 R 0 256
		A 8,48 R 2048 128 9,5 0
		Q 8,48 R 2048 128
		A 8,64 R 2048 128 9,5 128
		Q 8,64 R 2048 128
		Q 8,80 W 8 8 md6_raid6
	END
	in_each_format '.other_requests == 1 and
		[.volumes[] | [.name, .requests, .bytes]] == [["9,127", 2, 16384], ["9,5", 1, 131072], ["8,80", 1, 4096]]'
}

follows_multipath_by_its_issues() {
	printf '%s\n' 'D 253,0 R 8 8' 'R 65,16 R 8 8 253,0 8' 'D 65,16 R 8 8' \
		'D 253,0 R 8 8' 'R 8,160 R 8 8 253,0 8' 'D 8,160 R 8 8' >events
	in_each_format '.requests == 2 and .remapped_requests == 2'
}

warns_of_a_stack_without_remaps() {
	local doubt='any(.caveats[]; contains("may count twice; --volume"))'
	lvm | grep -v ^A >events
	in_each_format ".requests == 60 and $doubt"
	GAP=1 in_each_format '.caveats == []'
	in_each_format '.caveats == []' --volume 253,3
	# Each device's events were printed apart, and the disk's put first.
	lvm | as blkparse >all
	{ grep '^ *8,0' all && grep -v '^ *8,0' all; } >joined
	rigfit trace joined --json
	holds stdout "$doubt"
	# virtio has a number like dm's.
	for _ in {1..5}; do printf '%s\n' {Q,D}' 254,0 R 8 8' {Q,D}' 259,0 R 8 8'; done >events
	in_each_format '.requests == 10 and .caveats == []'
}

# loses FILE COUNT NOTICE: wherever the notice stands, it gives that count.
loses() {
	local place
	printf '%b\n' "$3" >notice
	rigfit trace "$1" --json
	mv stdout whole.json
	for place in 0 3 "$(wc -l <"$1")"; do
		{ head -n "$place" "$1" && cat notice && tail -n +$((place + 1)) "$1"; } >lossy
		rigfit trace lossy --json
		holds stdout '.requests == $whole[0].requests and .lost_events == $n and
			any(.caveats[]; contains("lost events")) == ($n != 0)' --argjson n "$2" --slurpfile whole whole.json
	done
}

reads_notices_of_lost_events() {
	lvm >events
	in_each_format true --volume 253,3
	loses ftrace 900 '# entries-in-buffer/entries-written: 100/1000   #P:4'
	loses ftrace 0 '# entries-in-buffer/entries-written: 140/140   #P:4'
	loses ftrace 60 '# latency: 0 us, #140/200, CPU#0 | (M:desktop VP:0, KP:0, SP:0 HP:0 #P:4)'
	loses ftrace 42 'CPU:0 [LOST 40 EVENTS]\nCPU:1 [LOST 2 EVENTS]'
	loses ftrace null 'CPU:0 [LOST EVENTS]'
	loses ftrace null '##### CPU 2 buffer started ####'
	loses ftrace 5 'CPU:3 [5 EVENTS DROPPED]'
	loses ftrace null 'CPU:3 [EVENTS DROPPED]'
	loses perf 17 '   a b 7 [000] 10.000300: PERF_RECORD_LOST lost 17'
	loses perf null 'Warning:\nProcessed 900 events and lost 3 chunks!\n\nCheck IO/CPU overload!\n'
	loses perf null 'Warning:\nProcessed 900 samples and lost 9.50%!'
	loses perf 0 'Warning:\n2 out of order events recorded.'
	loses blkparse 1204 'Events (sda): 140 entries\nSkips: 3 forward (1,204 -  89.6%)'
	loses blkparse 0 'Skips: 0 forward (0 -   0.0%)'
	loses blkparse 9 '=== sda ===\n  CPU  0: 140 events, 7 KiB data\n  Total:  140 events (dropped 9), 7 KiB data
		You have 9 (  6.4%) dropped events\nConsider using a larger buffer size (-b) and/or more buffers (-n)'
	loses "$SAMPLES/snoop/biosnoop" 7 'Possibly lost 7 samples'
	loses "$SAMPLES/snoop/biosnoop" 8 'lost 8 events on CPU #1'
	loses "$SAMPLES/snoop/biosnoop" 9 'Lost 9 events'
	loses "$SAMPLES/snoop/iosnoop" 6 'WARNING: CPU:1 [LOST 6 EVENTS]'
	loses "$SAMPLES/etw/xperf" 4 'OS Version: 10.0.1, Trace Size: 12KB, Events Lost: 4, Buffers lost: 0, Trace Start: 1'
	loses "$SAMPLES/etw/xperf" null 'OS Version: 10.0.1, Trace Size: 12KB, Events Lost: 0, Buffers lost: 2, Trace Start: 1'
	loses "$SAMPLES/etw/xperf" 0 'OS Version: 10.0.1, Trace Size: 12KB, Events Lost: 0, Buffers lost: 0, Trace Start: 1'
	sed '3iCPU:0 [LOST 40 EVENTS]' ftrace >lossy
	rigfit cache lossy
	has stderr 'lossy:3: the tracer lost events (at least 40)'
}

takes_no_event_for_a_notice() {
	lvm | as ftrace | sed 's/a b/lost 5 events/g; 3i\  x-1 [000] ..... 10.000200: tracing_mark_write: lost 5 events' >named
	rigfit trace named --json
	holds stdout "$ONCE and .lost_events == 0"
}

# clocked TIME...: what biosnoop -t prints.
clocked() {
	echo 'TIMESTAMP    COMM           PID     DISK    T    SECTOR     BYTES   LAT(ms)'
	printf '%s a b            7       sda     R    8          4096      0.100\n' "$@"
}

# lasts SECONDS TIME...
lasts() {
	clocked "${@:2}" >clock
	rigfit trace clock --json
	holds stdout '(.duration_s | near($s; 1e-9)) and .caveats == []' --argjson s "$1"
}

reads_the_time_of_day() {
	lasts 3661.25 08:08:08.500 09:09:09.750
	lasts 0.5 00:00:00.000 00:00:00.500
	lasts 1.5 23:59:59.250 00:00:00.125 23:59:59.999 00:00:00.750
	lasts $((48 * 3600)) 22:00:00 06:00:00 14:00:00 22:00:00 06:00:00 22:00:00
	clocked 02:59:00.000 02:00:01.000 >back
	rigfit trace back
	has stderr 'back:3: the time goes back'
	clocked 10:00:00.000 10:61:00.000 >bad
	refuses 'bad:3: the time "10:61:00.000" is not HH:MM:SS' trace bad
	clocked 5 7 >numbers
	rigfit trace numbers --json
	holds stdout '.requests == 2 and .duration_s == null and any(.caveats[]; contains("times are left out"))'
}

# Eleven days and more of uptime, in nanoseconds, look like a date in microseconds.
fiu() {
	local hash=0123456789abcdef0123456789abcdef
	printf "%s $hash\n" '1500000000000000 31 nfsd 8 8 R 6 0' '1500000500000000 32 Log Writer 2048 16 W 6 0' \
		'1500002000000000 31 nfsd 8 8 R 6 16'
}

reads_fiu() {
	fiu >rows
	rigfit trace rows --json
	holds stdout '.format == "fiu" and .read_bytes == 8192 and .write_bytes == 8192 and .duration_s == 2 and
		[.volumes[] | [.name, .extent_bytes]] == [["6_0", 1056768], ["6_16", 8192]] and .caveats == []'
	rigfit trace rows --format fiu
	sed 3s/R/X/ rows >bad
	refuses 'bad:3: unknown operation' trace bad
}

# Each sample behind each prefix gives the same figures, or has no times and says so, or is refused.
never_misreads_a_wrapped_trace() {
	local file prefix status
	lvm >events
	in_each_format true
	fiu >rows
	clocked 10:00:00.000 10:00:02.000 >clock
	printf '%s\n' 'fio version 2 iolog' '/a add' '/a read 0 512' '/a write 0 512' >log
	grep -v '^ *8,0' blkparse | sed 's/^ *//' >flush-left
	for file in blkparse flush-left ftrace perf rows clock log "$SAMPLES"/{snoop,etw}/* \
		"$SAMPLES"/trace/{alibaba,disksim,iolog3,msr,spc,systor,table,tencent}; do
		rigfit trace "$file" --json
		mv stdout bare.json
		for prefix in '2026-03-01T10:00:%02dZ ' 'Mar  1 10:00:%02d dev t[5]: ' 'node1: %.0s' '%6d\t' '%d:' '10:00:00,%03d INFO '; do
			awk -v prefix="$prefix" '{ printf prefix "%s\n", NR % 60, $0 }' "$file" >wrapped
			status=0
			"$RIGFIT" trace wrapped --json >stdout 2>stderr || status=$?
			[ $status != 2 ] || continue
			echo "$file behind $prefix"
			holds stdout 'def figures: [.reads, .writes, .read_bytes, .write_bytes, .volumes];
				figures == ($bare[0] | figures) and
				(.duration_s == $bare[0].duration_s or any(.caveats[]; contains("times are left out")))' --slurpfile bare bare.json
		done
	done
}

reads_kernel_events_in_a_log() {
	{ echo '# entries-in-buffer/entries-written: 140/150   #P:1' && lvm | as ftrace; } | sed 's/^/node1: /' >one
	rigfit trace one --json
	holds stdout "$ONCE and .lost_events == 10"
	sed '9,$s/node1/node2/' one >two
	refuses 'two:9: the prefix "node2:" differs' trace two
	clocked 10:00:00.000 10:00:01.000 | sed 's/^/a | /; 3s/a/b/' >two
	refuses 'two:3: the prefix "b" differs' trace two
	printf '10:00:00 %s\n' volume,op,offset,size a,R,0,512 b,R,0,512 >table
	refuses "table:1: the heading \"10:00:00 volume\" seems to start with a log's prefix" trace table
}

names_the_tool_for_a_binary_trace() {
	printf 'PERFILE2\0\0' >perf.data
	refuses 'perf script -i FILE' trace perf.data
	printf '\27\10Dtracing6\0' >trace.dat
	refuses 'trace-cmd report FILE' trace trace.dat
	printf '\7tae\1\0\0\0' >sda.blktrace.0
	refuses 'blkparse -i FILE' trace sda.blktrace.0
}

shared_cases() {
	local name filter
	[ -e "$SHARED/cases/trace-stacked" ] || skip "the cases are not in $SHARED"
	while IFS='|' read -r name filter; do
		cp "$SHARED/cases/trace-$name/in.txt" "$name"
		rigfit trace "$name" --json
		holds stdout "$filter"
	done <<-'END'
		biosnoop-clock|.requests == 40 and .duration_s == 9.75
		fiu|[.reads, .read_bytes, .writes, .write_bytes] == [30, 278528, 10, 118784]
		stacked|[.requests, .read_bytes, .write_bytes] == [40, 278528, 118784]
	END
}

check "counts a request on stacked devices once" counts_a_stack_once
check "and so do cache, hotspots and an iolog" so_do_the_other_commands
check "--volume chooses a layer" chooses_a_layer
check "keeps requests whose source was not traced" keeps_what_has_no_counted_source
check "follows md's mirrors, splits, flushes and superblocks" follows_md
check "follows multipath in a trace of issues" follows_multipath_by_its_issues
check "warns of a stack that no remap shows" warns_of_a_stack_without_remaps
check "reads each tool's notices of lost events" reads_notices_of_lost_events
check "takes no event's own text for such a notice" takes_no_event_for_a_notice
check "reads biosnoop's time of day, over midnight too" reads_the_time_of_day
check "reads the FIU layout" reads_fiu
check "reads or refuses a trace with a prefix on every line" never_misreads_a_wrapped_trace
check "reads the events in one host's log" reads_kernel_events_in_a_log
check "names the tool that prints a binary trace" names_the_tool_for_a_binary_trace
check "the shared cases give their right answers" shared_cases
done_testing

#!/bin/bash
# What tracing tools print, the public data sets, and units that a trace does not state.
. "$(dirname "$0")/lib.sh"

SAMPLES=$ROOT/t/fuzz/samples

# Every sample holds these: on one volume a read of 4 KiB at 4 KiB and a write of 8 KiB at 1 MiB; on
# another, a read like the first, 2 s later.
is_the_usual() {
	rigfit trace "${@:2}" --json
	holds stdout '.format == $f and .reads == 2 and .writes == 1 and .read_bytes == 8192 and
		.write_bytes == 8192 and .duration_s == $s and [.volumes[].extent_bytes] == [1056768, 8192]' \
		--arg f "$1" --argjson s "${DURATION:-2}"
}

# five TIME GAP OFFSET SIZE: 20 rows in DiskSim's layout, each OFFSET further than the last.
five() {
	for i in {0..19}; do echo "$(($1 + i * $2)) 0 $(((i + 1) * $3)) $4 1"; done
}

asks_if_sectors_could_be_bytes() {
	five 0 100000 40960 4096 >bytes
	refuses 'bytes:1: the sizes could be bytes or sectors; give --size-unit 1 or 512, and likewise --offset-unit' trace bytes
	refuses 'give --offset-unit 1 or 512' trace bytes --size-unit 1
	rigfit trace bytes --size-unit 1 --offset-unit 1 --json
	holds stdout '.read_bytes == 20 * 4096 and .volumes[0].extent_bytes == 20 * 40960 + 4096'
	rigfit trace bytes --format disksim --json
	holds stdout '.read_bytes == 20 * 4096 * 512'
	five 0 100000 1001 4096 >mixed
	refuses 'the sizes could be' trace mixed
	five 0 100000 40960 8 >mixed
	refuses 'the offsets could be' trace mixed
	five 0 100000 1000 8 >sectors
	rigfit trace sectors
	printf '%s\n' 3,R,8,8,1577808000000626 3,W,24,16,1577808000500000 >alibaba
	refuses 'alibaba:1: the sizes could be' trace alibaba
	printf '%s\n' 1540000000,4096,4096,0,1 1540000001,8192,4096,1,1 >tencent
	refuses 'tencent:1: the sizes could be' trace tencent
}

asks_if_the_times_do_not_fit() {
	five 1700000000000000 250000 1000 8 >dated
	refuses 'dated:1: this looks like the disksim format, but its times could be dates in another unit; give --time-unit' trace dated
	rigfit trace dated --time-unit us --json
	holds stdout '.duration_s == 4.75'
	five 0 2 1000 8 >close
	refuses 'too close together' trace close
	rigfit trace close --format disksim
	for i in {1..20}; do echo "0,$i,4096,r,${i}000"; done >far
	refuses 'too far apart' trace far
	five 1500000000 100000 1000 8 >late
	rigfit trace late --json
	holds stdout '.duration_s == 0.0019'
	printf '%s\n' time_ms,op,offset,size 500,R,0,512 '"2,000",R,0,512' >grouped
	refuses 'grouped:3: the time could have decimals or thousands' trace grouped
	printf '%s\n' '0 0 8 8 1' '0.5 0 2048 16 0' '2000 1 8 8 1' >rounded
	is_the_usual disksim rounded
}

reads_the_snoops() {
	is_the_usual biosnoop "$SAMPLES/snoop/biosnoop"
	is_the_usual iosnoop "$SAMPLES/snoop/iosnoop"
	holds stdout '.other_requests == 1'
	sed -E '2,6s/^.{15}//' "$SAMPLES/snoop/iosnoop" >ends
	DURATION=3 is_the_usual iosnoop ends
	sed -E '2,6s/^.{30}//' "$SAMPLES/snoop/iosnoop" >untimed
	DURATION=null is_the_usual iosnoop untimed
	printf '%s\n' 'BYTES T LAT(ms) COMM SECTOR DISK TIME(s)' '4096 R 0.1 a 1 b 8 sda 1.0' \
		'8192 W 0.1 c 2048 sda 1.5' '4096 R 0.1 R 2 8 sdb 3.0' >shuffled
	is_the_usual biosnoop shuffled
	cat "$SAMPLES/snoop/biosnoop" - >lossy <<-'END'
		Possibly lost 7 samples
		2.300000    ?              0                 R 0          4096      0.00    0.20
	END
	is_the_usual biosnoop lossy
	has stderr 'passed over 1 row without a disk'
	has stderr 'lost events (at least 7)'
	sed '/^0.5/s/ \{12\}/ x/' "$SAMPLES/snoop/biosnoop" >named
	is_the_usual csv named --columns time_s,comm,pid,disk,op,sector,bytes,que,lat
	sed 's/2048/20x8/' named >bad
	refuses 'bad:3: the sector "20x8" is not a whole number' trace bad
	head -c -9 named >short
	refuses 'short:4: the last line is cut short' trace short
	refuses 'is a header with COMM' trace "$SAMPLES/etw/xperf" --format iosnoop
}

counts_each_kernel_event_once() {
	local event
	cp "$SAMPLES/events/ftrace" events
	for event in bio_queue rq_issue rq_insert rq_complete; do
		is_the_usual ftrace events
		holds stdout '.other_requests == 2 and [.volumes[].name] == ["8,0", "259,100"]'
		[ ! -s stderr ]
		sed -i "/block_$event/d" events
	done
	refuses 'no line near the start is a block_bio_queue' trace events --format ftrace
	is_the_usual perf "$SAMPLES/events/perf"
	sed '/^#/d; s/\] ..... /] /; 4icpus=4
		8iCPU:2 [12 EVENTS DROPPED]' "$SAMPLES/events/ftrace" >report
	is_the_usual ftrace report
	has stderr 'lost events (at least 12)'
	sed -E 's/ (7.)\.[0-9]{6}:/ \1:/' "$SAMPLES/events/ftrace" >counter
	DURATION=null is_the_usual ftrace counter
	has stderr 'give --time-unit'
	is_the_usual ftrace counter --time-unit s
	head -c -7 "$SAMPLES/events/perf" >short
	refuses 'short:6: the last line is cut short: expected "block_rq_issue: MAJOR,MINOR' trace short
	sed '5irubbish' "$SAMPLES/events/perf" >bad
	refuses 'bad:5: expected "PROCESS' trace bad
}

reads_blkparse_with_summaries() {
	local title
	for title in 'Log Writer (31)' 'dd (43, ...)' '#1 (7)'; do
		cat >events <<-END
			  8,0    0        1     0.000000000    31  D   R 8 + 8 (    1200) [Log Writer]
			  8,0    0        2     0.500000000    31  D  WS 2048 + 16 (12345678) [Log Writer]
			  8,16   0        1     2.000000000    43  D   R 8 + 8 (     900) [dd]
			$title
			 Reads Queued:           1,        4KiB	 Writes Queued:           0,        0KiB
			 Completion wait:      120        	 Completion wait:         0

			CPU0 (sda):
			Events (sda): 3 entries
		END
		is_the_usual blkparse events
	done
}

reads_etw() {
	is_the_usual etw "$SAMPLES/etw/xperf"
	holds stdout '[.volumes[].name] == ["3", "5"]'
	sed 's/$/\r/' "$SAMPLES/etw/xperf" | iconv -t UTF-16 >wide
	is_the_usual etw wide
	sed 3s/IOSize/Length/ "$SAMPLES/etw/xperf" >bad
	refuses 'bad:3: the header of this event has no column "IOSize"' trace bad
	sed 4d "$SAMPLES/etw/xperf" >bad
	refuses 'bad:9: the header has no line for DiskWrite' trace bad
	sed /EndHeader/d "$SAMPLES/etw/xperf" >bad
	refuses 'bad:7: an event comes before "EndHeader"' trace bad
	sed s/0x0000100000/0x10000000000000000/ "$SAMPLES/etw/xperf" >bad
	refuses 'bad:10: the offset "0x10000000000000000" is too large' trace bad
	head -c -20 "$SAMPLES/etw/xperf" >short
	refuses 'short:11: the last line is cut short' trace short
}

reads_systor_and_tencent() {
	is_the_usual csv "$SAMPLES/trace/systor"
	has stderr 'passed over 1 row with a blank IOType'
	sed 1s/IOType/op/ "$SAMPLES/trace/systor" >other
	refuses 'other:3: unknown operation' trace other
	is_the_usual tencent "$SAMPLES/trace/tencent"
	sed s/^154000000// "$SAMPLES/trace/tencent" >rebased
	refuses 'not a trace in a known format' trace rebased
	is_the_usual tencent rebased --format tencent
	sed 2s/,1,/,8,/ "$SAMPLES/trace/tencent" >bad
	refuses 'bad:2: unknown operation "8"' trace bad
}

check "asks if what looks like sectors could be bytes" asks_if_sectors_could_be_bytes
check "asks if the times do not fit the usual unit" asks_if_the_times_do_not_fit
check "reads biosnoop and iosnoop by their headers" reads_the_snoops
check "counts each request of ftrace and perf once" counts_each_kernel_event_once
check "reads blkparse with each program's summary" reads_blkparse_with_summaries
check "reads ETW by its header's own lines" reads_etw
check "reads SYSTOR'17 and Tencent traces" reads_systor_and_tencent
done_testing

#!/bin/bash
# Reading block traces, and what `trace` makes of them.
. "$(dirname "$0")/lib.sh"

# Every format below holds these: on one volume a read of 4 KiB and a write of 8 KiB; on another, a
# read of 4 KiB at the first one's offset, 2 s later.
is_the_usual() {
	rigfit trace "${@:2}" --json
	holds stdout '.format == $f and .reads == 2 and .writes == 1 and .read_bytes == 8192 and
		.write_bytes == 8192 and .duration_s == 2 and .working_set_bytes == 16384 and
		[.volumes[].extent_bytes] == [1056768, 8192]' --arg f "$1"
}

usual_csv() {
	printf '%s\n' time_ms,volume,op,offset,size 0,a,read,4096,4096 500.5,a,write,1048576,8192 2000,b,read,4096,4096
}

reads_every_format() {
	printf '%s\n' 128166372003061629,hm,0,Read,4096,4096,1331 128166372008061629,hm,0,Write,1048576,8192,9 \
		128166372023061629,web,0,Read,4096,4096,77 >msr
	is_the_usual msr msr
	holds stdout '[.volumes[].name] == ["hm_0", "web_0"]'
	printf '%s\n' 3,R,4096,4096,1577808000000626 3,W,1048576,8192,1577808000500000 \
		9,R,4096,4096,1577808002000626 >alibaba
	is_the_usual alibaba alibaba
	sed 1idevice_id,opcode,offset,length,timestamp alibaba >headed
	is_the_usual alibaba headed
	printf '%s\n' 0,8,4096,r,0.250000 0,2048,8192,W,0.5,extra 1,8,4096,R,2.250000 >spc
	is_the_usual spc spc
	printf '1000 0 8 8 1\n5000 0 2048 16 0\n2000001000 4 8 8 1' >disksim
	is_the_usual disksim disksim
	[ ! -s stderr ]
	printf '0.500 0 8 8 1\n7.25\t0  2048 16 2\n 2000.5 4 8 8 3\n' >disksim
	is_the_usual disksim disksim
	printf '%s\n' Timestamp,Response,IOType,LUN,Offset,Size 1456135200.25,,R,0,4096,4096 \
		1456135201.0,0.1,W,0,1048576,8192 1456135202.25,0.1,R,2,4096,4096 >systor
	is_the_usual csv systor
	printf '%s\n' 'fio version 2 iolog' '/a add' '/a open' '/a read 4096 4096' '/a write 1048576 8192' \
		'/a wait 2000000 0' '/A read 4096 4096' '/a close' >v2
	is_the_usual iolog v2
	printf '%s\n' 'fio version 3 iolog' '1 a add' '10 a read 4096 4096' '20 a write 1048576 8192' \
		'30 a sync 0 0' '2000010 b read 4096 4096' >v3
	is_the_usual iolog v3
	printf '%s\n' version,time,op,size,lbn 1,5,28,4096,8 1,5,2A,8192,2048 1,7,0x88,4096,8 >scsi
	rigfit trace scsi --json
	holds stdout '.reads == 2 and .duration_s == 2 and .volumes[0].extent_bytes == 1056768'
}

reads_blkparse() {
	cat >events <<-'END'
		Input file sda.blktrace.0 added
		  8,0    3        1     0.000000000   697  Q  RA 8 + 8 [a name]
		  8,0    3        2     0.000000000   697  G  RA 8 + 8 [a name]
		  8,0    3        3     0.000000000   697  P   N [a name]
		  8,0    3        0     0.000000000     0  m   N cfq697 insert_request
		  8,0    3        4     0.000000000   697  D  RA 8 + 8 [a name]
		  8,0    1        5     0.100000000   697  Q FWS [jbd2]
		  8,0    1        6     0.200000000   697  Q FWFS 2048 + 16 [jbd2]
		  8,0    1        7     0.200001000   697  D FWFS 2048 + 16 [jbd2]
		  8,0    3        8     0.300000000     0  C  RA 8 + 8 [0]
		259,16   0        1     2.000000000    12  Q   R 8 + 8 [dd]
		259,16   0        2     2.000000000    12  D   R 8 + 8 [dd]
		CPU0 (8,0):
		 Reads Queued:           1,        4KiB	 Writes Queued:           0,        0KiB

		Events (8,0): 9 entries
	END
	is_the_usual blkparse events
	holds stdout '.other_requests == 1'
	grep -v ' Q ' events >issued
	is_the_usual blkparse issued
	head -n 8 events | head -c -9 >short
	refuses 'short:8: the last line is cut short' trace short
}

reads_files_as_people_save_them() {
	usual_csv >clean
	gzip -k clean
	zstd -q clean
	{ head -n 2 clean | gzip && tail -n 2 clean | gzip; } >joined.gz
	sed 's/$/\r/; 1s/^/\xef\xbb\xbf/' clean >dos
	tr '\n' '\r' <clean >mac
	iconv -t UTF-16 dos | gzip >wide.gz
	iconv -t UTF-16BE clean >unmarked
	tr ,. ';,' <clean >european
	tr '[:lower:],' '[:upper:]\t' <clean >upper
	sed 's/[^,]*/ "&" /g' clean >quoted
	sed '1iExport of 2026 12 1,,,,\n\n# comment' clean >titled
	sed '3i,,,,\ntime_ms,volume,op,offset,size' clean >repeated
	sed '1s/.*/Time (ms),Disk,I\/O Type,Offset [bytes],Size/; s/4096$/4096.0/' clean >worded
	sed '1a(ms),,,(bytes),(bytes)
		$aTotal,,,,16384' clean >summed
	sed 's/1048576/1.048.576/; s/8192/8.192/; s/4096/4 096/' european >grouped
	for file in summed grouped clean.gz clean.zst joined.gz dos mac wide.gz unmarked european upper quoted titled \
		repeated worded; do
		is_the_usual csv $file
	done
	is_the_usual csv - < <(cat clean.zst)
}

asks_where_it_cannot_tell() {
	printf '%s\n' 100,8,8,0,1 101,2048,16,1,1 102,8,8,0,2 >bare
	refuses 'bare:1: this is not a trace in a known format; if it is a table, name its columns' trace bare
	local named=(bare --columns 'time,offset,size,op,volume')
	refuses 'bare:1: the operation "0" could be a read or a write; give --read-code' trace "${named[@]}"
	named+=(--read-code 0)
	refuses 'the sizes could be bytes or sectors; give --size-unit' trace "${named[@]}"
	refuses 'give --offset-unit' trace "${named[@]}" --size-unit 512
	named+=(--size-unit 512 --offset-unit sectors)
	rigfit trace "${named[@]}" --json
	has stderr 'give --time-unit'
	holds stdout '.duration_s == null and .iops == null'
	is_the_usual csv "${named[@]}" --time-unit s
	printf '%s\n' op,lba,offset,size r,1,512,512 >both
	refuses 'both:1: two columns could be the offset' trace both
	refuses 'not a fio iolog' trace both --format iolog
	refuses 'not a trace in the msr format' trace bare --format msr
}

names_the_line_of_bad_input() {
	local row cause
	while IFS='|' read -r row cause; do
		{ usual_csv && printf '%b\n' "$row" && usual_csv; } >bad.csv
		refuses "bad.csv:5: $cause" trace bad.csv
		rigfit cache bad.csv --skip-bad-rows --json
		holds stdout '.skipped_rows == 1 and .requests == 6'
		has stderr 'skipped 1 bad row; the first is bad.csv:5: '
	done <<-END
		1,a,read,4096|expected 5 cells, and found 4
		1,a,read,0,5121,a,read,0,512|expected 5 cells, and found 9
		1,a,peek,0,512|unknown operation "peek"
		1,a,read,-512,512|the offset "-512" is not a whole number
		#REF!,a,read,0,512|the time "#REF!" is not a number
		1,a,read,0,8.000|the size "8.000" is not a whole number
		soon,a,read,0,512|the time "soon" is not a number
		1e18,a,read,0,512|the time is more than 95 years from the first
		1,a,read,0,1073741825|the size 1073741825 is over the limit of 1 GiB
		1,a,read,0,18446744073709551617|the size "18446744073709551617" is too large
		1,a,read,144115188075855872,512|the offset 144115188075855872 is over the limit
		1,a,read,0,5\\\\0|the size "5\\0" is not a whole number
		1,a,read,0,5\\x00|the line holds a zero byte
		$(printf %05000d 1)|the line is over the limit of 4096 bytes
	END
}

notices_what_is_cut_or_endless() {
	usual_csv | head -c -8 >short
	refuses 'short:4: the last line is cut short: expected 5 cells' trace short
	usual_csv | head -c -2 >maybe
	rigfit trace maybe
	has stderr 'maybe:4: the last line has no line end'
	{ usual_csv && seq -f '%.0f,a,read,0,512' 2000 60000; } >long
	for packer in gzip zstd; do
		$packer <long | head -c -20 >packed
		refuses "the $packer data is cut short" trace packed --skip-bad-rows
		grep -q 'packed:[0-9]\{5\}: ' stderr
	done
	{ gzip <long | head -c -8 && printf 12345678; } >damaged
	refuses 'the gzip data is damaged' trace damaged
	refuses 'stdin:5: the line does not end' trace - --skip-bad-rows < <(usual_csv && tr '\0' 7 </dev/zero)
	refuses '/dev/zero:1: the line does not end' trace /dev/zero
	refuses 'is packed with xz' trace - < <(xz <long)
	refuses 'is a tar archive' trace - < <(tar cz long)
	refuses 'has no requests' trace /dev/null
	refuses 'has no requests' trace - < <(head -n 1 long)
	refuses 'Is a directory' trace .
	refuses 'stdin:65537: over the limit of 65535 volumes' trace - < <(head -n 1 long && seq -f '1,%.0f,r,0,512' 70000)
}

# 100 blocks: one is read 101 times, and the others are written once, in a row.
describes_a_known_workload() {
	{
		echo time_s,op,offset,size
		for i in {1..99}; do printf '%s\n' "0,R,0,4096" "0,W,$((4096 * (i + 9))),4096"; done
		printf '%s\n' 5,R,0,512 10,R,0,512 10,R,0,0
	} >known.csv
	rigfit trace known.csv --json --recipe workload.ini --iolog known.iolog
	holds stdout '.iops == 20 and .peak_iops == 198 and .sequential_percent == 49 and .empty_requests == 1 and
		.working_set_bytes == 409600 and .read_set_bytes == 4096 and .touched_once_percent == 99 and
		.skew[0].accesses_percent == 50.5 and .skew[4].accesses_percent == 75 and
		.request_sizes == [{up_to_bytes: 512, reads: 2, writes: 0}, {up_to_bytes: 4096, reads: 99, writes: 99}]'
	has workload.ini 'bssplit = 512/2:4096/98,4096/100'
	has workload.ini 'percentage_random = 100,1'
	jq 'del(.trace, .format, .units, .empty_requests, .caveats)' stdout >before
	rigfit trace known.iolog --json
	jq 'del(.trace, .format, .units, .empty_requests, .caveats) | .volumes[0].name = "0"' stdout | cmp - before
	refuses 'workload.ini exists already' trace known.csv --recipe workload.ini
	ln -s known.csv link
	refuses 'link is the trace itself' trace known.csv --iolog link
	cp known.iolog kept
	echo rubbish >>known.csv
	refuses known.csv:203 trace known.csv --iolog known.iolog
	cmp kept known.iolog
}

profiles_a_rig_under_a_trace() {
	usual_csv | sed 's/4096,4096/4096,16384/' >usual.csv
	rigfit trace usual.csv --recipe workload.ini --iolog usual.iolog
	gzip usual.csv
	{
		quick_recipe 'repeats = 1' 'runtime = 300ms' 'arrays = 1'
		cat workload.ini
		printf '[workload %s]\nread_iolog = %s\nreplay_no_stall = 1\n' log usual.iolog raw usual.csv.gz
	} >recipe.ini
	rigfit run recipe.ini -o out
	did_at_least out 1000 0.3
	holds out/results.json '[.points[] | select(.workload != "w") | .bytes_per_s / .iops |
		near((2 * 16384 + 8192) / 3; 0.08)] == [true, true, true]'
	has out/replay-raw*.iolog "read $((1056768 + 4096)) 16384"
}

keeps_only_the_volumes_asked_for() {
	usual_csv >usual.csv
	rigfit trace usual.csv --volume b --json
	holds stdout '.requests == 1 and [.volumes[].name] == ["b"]'
	refuses 'has no volume "c"' trace usual.csv --volume c
}

# The expected counts are awk's.
reads_the_real_traces() {
	local traces=$SHARED/data/traces
	[ -d "$traces" ] || skip 'the public traces are absent'
	for name in tpcc-small wsrch-small; do
		rigfit trace "$traces/$name.trace" --json
		holds stdout '[.reads, .writes, .read_bytes + .write_bytes] == $awk' --argjson awk \
			"$(awk '{ n[$5]++; s += $4 } END { printf "[%d,%d,%.0f]", n[1], n[0], 512 * s }' "$traces/$name.trace")"
	done
}

check "reads every format without a flag" reads_every_format
check "reads blkparse's events once each" reads_blkparse
check "reads files as people save them" reads_files_as_people_save_them
check "asks where it cannot tell" asks_where_it_cannot_tell
check "names the line of a bad row, or counts it" names_the_line_of_bad_input
check "notices what is cut or endless" notices_what_is_cut_or_endless
check "describes a known workload, and writes it out" describes_a_known_workload
check "profiles a rig under a trace" profiles_a_rig_under_a_trace
check "keeps only the volumes asked for" keeps_only_the_volumes_asked_for
check "reads the real DiskSim traces" reads_the_real_traces
done_testing

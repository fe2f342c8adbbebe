#!/bin/bash
# `cache`: its figures, its advice and its outputs. The rules are tested in t/unit/cache_*.c.
. "$(dirname "$0")/lib.sh"

# loop PLACES ROUNDS [OPS]: 8 KiB at the start of every 4 MiB, over a day.
loop() {
	awk -v places="$1" -v rounds="$2" -v ops="${3:-R}" 'BEGIN {
		print "time_s,op,offset,size"
		for (i = 0; i < places * rounds; i++)
			for (k = 1; k <= length(ops); k++)
				printf "%.3f,%s,%.0f,8192\n", 86400 * i / (places * rounds - 1), substr(ops, k, 1), i % places * 2^22
	}'
}

# 64 blocks of 1 MiB fit, and miss in two rounds of 20; in 48 MiB each is gone before its turn.
sizes_a_loop() {
	loop 64 20 >loop.csv
	rigfit cache loop.csv --sizes 1G,48M --hit-latency 100us --miss-latency 5ms --json
	holds stdout '.type == "database" and .working_set_bytes == 64 * 1048576 and .advice.verdict == "buy" and
		[.types[].working_set_bytes / 1048576] == [64, 128, 256] and .caveats == [] and
		(.sizes[0] | .bytes == 1073741824 and .hit_percent == 90 and .warm_hit_percent == 100 and
			(.latency_us | near(100; 1e-9)) and .written_bytes_per_day == 64 * 8192 and (.thrashing | not)) and
		(.sizes[1] | .hit_percent == 0 and .latency_us == 5000 and .thrashing and .recycle_actions == 1232) and
		.warming[0].read_hit_percent == 0 and .warming[-1].read_hit_percent == 100 and
		.basis.latency == "assumed" and .basis.hits == "simulated"'
	rigfit cache loop.csv
	has stdout 'Buy 64 MiB of the database type'
	has stdout 'At 48 MiB or less it thrashes'
	has stdout 'least recently used'
	has stdout 'Assumed: a miss takes 8.00 ms'
	rigfit cache loop.csv --duplex --block-size 64k --read-threshold 1 --sizes 6M,8M --json
	holds stdout '.type == "custom" and [.sizes[].hit_percent] == [0, 95]'
}

says_when_no_cache_helps() {
	rigfit cache - < <(loop 500 1)
	has stdout 'No cache will help.'
	has stdout 'too seldom read again'
	rigfit cache - < <(loop 5 9 W)
	has stdout 'the trace has no reads'
	rigfit cache - < <(loop 5 90 WWWWWWWWWWWWWWWWWWWR)
	has stdout 'No cache will help.'
	has stdout '95.0% of the requests are writes'
	{ echo op,offset,size && for _ in 1 2 3; do seq -f 'R,%.0f,65536' 0 65536 99000000; done; } >scan.csv
	rigfit cache scan.csv
	has stdout 'in sequential streams'
	rigfit cache scan.csv --stream 1G --json
	holds stdout '.advice.verdict == "buy" and .advice.written_bytes_per_day == null'
}

takes_fua_and_dpo_from_the_trace() {
	printf '%s\n' op,lba,sectors,fua,dpo r,0,8,0,0 r,0,8,, r,0,8,1,0 r,0,8,0,0 r,0,8,0,1 r,0,8,0,0 >flags.csv
	rigfit cache flags.csv --type database --sizes 1M --json
	holds stdout '.sizes[0] | .full_hits == 1 and .invalidate_actions == 1 and .populated_clean_bytes == 0'
	printf '8,0 0 1 0.1 5 Q %s 0 + 8 [x]\n' R R WFS WS WS WFS R >events
	rigfit cache events --type filesystem --sizes 2M --json
	holds stdout '.sizes[0] | .full_hits == 0 and .populate_on_writes == 1'
}

takes_latencies_from_profiles() {
	loop 4 20 >loop.csv
	for rig in ssd:100000 disk:4000; do
		made_results "${rig%:*}" <<<"1 1 0 ${rig#*:} 1"$'\n'"2 1 0 ${rig#*:} 1"
		rigfit fit "${rig%:*}" -o writes.json
		sed -i s/randwrite/randread/ "${rig%:*}/results.json"
		rigfit fit "${rig%:*}" -o "${rig%:*}.json"
	done
	rigfit cache loop.csv --ssd-profile ssd.json --disk-profile disk.json --json
	holds stdout '.hit_latency_us == 320 and .miss_latency_us == 8000 and .basis.latency == "simulated" and
		.basis.hit_latency == "measured"'
	refuses 'writes.json: has no latencies of random reads' cache loop.csv --ssd-profile writes.json
	refuses 'not both' cache loop.csv --ssd-profile ssd.json --hit-latency 1ms
}

writes_a_page_and_csv() {
	loop 64 20 >'<b>.csv'
	rigfit cache '<b>.csv' --sizes 64M -o page.html --csv sizes.csv
	has page.html '&lt;b&gt;.csv'
	has page.html 'Populate on reads'
	[ "$(grep -c '<svg' page.html)" = 5 ]
	[ "$(cut -d , -f 1-3 sizes.csv | xargs)" = 'type,bytes,hit_percent database,67108864,90 filesystem,67108864,0 web,67108864,0' ]
	refuses 'is the trace itself' cache '<b>.csv' --csv '<b>.csv'
	rigfit cache - -o page.html < <(printf 'op,offset,size\nw,0,512\n')
	lacks page.html nan
}

refuses_bad_flags() {
	loop 2 2 >t.csv
	refuses '--sizes: "0" is not from' cache t.csv --sizes 1G,0
	refuses 'give 1 to 64 sizes' cache t.csv --sizes "$(seq -s , -f %gM 65)"
	refuses 'is not a power of two' cache t.csv --block 3k
	refuses 'must hold from 1 to 1024' cache t.csv --sub-block 2M
	refuses 'did you mean "database"' cache t.csv --type databse
	refuses 'has no sub-blocks' cache t.csv --type lru --read-threshold 2
	refuses 'with a unit' cache t.csv --hit-latency 0.2
}

# The miss ratios are those that libCacheSim's cachesim prints for the trace's 4 KiB blocks.
equals_libcachesim_on_the_real_trace() {
	local trace=$SHARED/data/traces/cloudPhysicsIO.csv
	[ -f "$trace" ] || skip 'the public traces are absent'
	rigfit cache "$trace" --json
	holds stdout '[.requests, .reads, .read_bytes, .writes, .write_bytes] ==
		[113872, 46974, 1797412352, 66898, 2408565760]'
	rigfit cache "$trace" --type lru --block 4k --sizes 1M,16M,64M,256M,512M,1G --json
	holds stdout '.block_accesses == 1141869 and
		[.sizes[] | 10000 - 100 * .hit_percent | round] == [9110, 8955, 8843, 7508, 5317, 2358]'
}

check "sizes a loop" sizes_a_loop
check "says when no cache helps, and why" says_when_no_cache_helps
check "takes FUA and DPO from the trace" takes_fua_and_dpo_from_the_trace
check "takes latencies from profiles" takes_latencies_from_profiles
check "writes a page and CSV" writes_a_page_and_csv
check "refuses bad flags" refuses_bad_flags
check "equals libCacheSim on the real trace" equals_libcachesim_on_the_real_trace
done_testing

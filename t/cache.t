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
	rigfit cache loop.csv --type database --sizes 1G,48M --hit-latency 100us --miss-latency 5ms --json
	holds stdout '.type == "database" and .working_set_bytes == 64 * 1048576 and .advice.verdict == "buy" and
		[.types[].working_set_bytes / 1048576] == [64] and .caveats == [] and
		(.sizes[0] | .bytes == 1073741824 and .hit_percent == 90 and .warm_hit_percent == 100 and
			(.latency_us | near(100; 1e-9)) and .written_bytes_per_day == 64 * 8192 and (.thrashing | not)) and
		(.sizes[1] | .hit_percent == 0 and .latency_us == 5000 and .thrashing and .recycle_actions == 1232) and
		.warming[0].read_hit_percent == 0 and .warming[-1].read_hit_percent == 100 and
		.basis.latency == "assumed" and .basis.hits == "simulated"'
	rigfit cache loop.csv --json
	holds stdout '[.types[].working_set_bytes / 1048576] == [64, 128, 256, 1, 16, 16, 16, 16] and .type == "lru"'
	rigfit cache loop.csv --type database
	has stdout 'Buy 64 MiB of the database type'
	has stdout 'At 48 MiB or less it thrashes'
	has stdout 'least recently used'
	has stdout 'Assumed: a miss takes 8.00 ms'
	rigfit cache loop.csv --duplex --block-size 64k --read-threshold 1 --sizes 6M,8M --json
	holds stdout '.type == "custom" and [.sizes[].hit_percent] == [0, 95]'
}

says_when_no_cache_helps() {
	rigfit cache - < <(loop 500 1)
	has stdout 'No read cache will help.'
	has stdout 'too seldom read again'
	rigfit cache - < <(loop 5 9 W)
	has stdout 'the trace has no reads'
	rigfit cache - < <(loop 5 90 WWWWWWWWWWWWWWWWWWWR)
	has stdout 'No read cache will help.'
	has stdout '95.0% of the requests are writes'
	{ echo op,offset,size && for _ in 1 2 3; do seq -f 'R,%.0f,65536' 0 65536 99000000; done; } >scan.csv
	rigfit cache scan.csv --type database
	has stdout 'in sequential streams'
	rigfit cache scan.csv --type database --stream 1G --json
	holds stdout '.advice.verdict == "buy" and .advice.written_bytes_per_day == null'
}

# Dell's types copy at the second read, from the disks; the others keep the first.
compares_all_types() {
	rigfit cache - --json < <(loop 500 2)
	holds stdout '.type == "lru" and .advice.verdict == "buy" and .advice.read_hit_percent == 50 and
		.without_cache.disk_reads == 1000 and .advice.disk_reads == 500 and .advice.disk_read_bytes == 500 * 8192 and
		.advice.bcache_settings[1] == "echo writethrough > /sys/block/bcache0/bcache/cache_mode"'
	rigfit cache - --type web --sizes 4G --json < <(loop 500 2)
	holds stdout '.sizes[0] | .disk_reads == 1500 and .disk_read_bytes == 1000 * 8192 + 500 * 65536'
	rigfit cache - --type web < <(loop 500 4)
	has stdout 'filling the cache adds to their load'
}

# bcache_point FLAG...: the figures of a cache of 1 GiB, for t.csv.
bcache_point() {
	rigfit cache t.csv --sizes 1G --json "$@"
	jq '.sizes[0]' stdout >point
}

follows_bcaches_rules() {
	loop 100 3 WR >t.csv
	bcache_point --mode writethrough
	holds point '.full_hits == 300 and .disk_reads == 0 and .disk_writes == 300'
	bcache_point --mode writearound
	holds point '.full_hits == 0 and .disk_reads == 300 and .ssd_writes == 300'
	bcache_point --mode writeback
	holds point '.full_hits == 300 and .disk_writes == 100 and .latency_us == 200'
	# The 64th request of a run reaches 4 MiB, so 63 are kept.
	{ echo op,offset,size && for _ in 1 2; do seq -f 'R,%.0f,65536' 65536 65536 6553600; done; } >t.csv
	bcache_point --mode writethrough
	holds point '.full_hits == 63'
	bcache_point --mode writethrough --stream 0
	holds point '.full_hits == 100'
	# A read with two holes fills only the first.
	printf '%s\n' op,lba,sectors r,9,1 r,8,3 r,8,3 r,8,3 trim,9,1 r,8,3 >t.csv
	bcache_point --mode writethrough
	holds point '[.misses, .partial_hits, .full_hits] == [1, 3, 1]'
	# Too much to keep, so it is sampled.
	{ echo op,offset,size && seq -f 'r,%.0f,1073741824' 0 1073741824 2e11; } >t.csv
	bcache_point --mode writethrough
	holds point '.read_hit_percent < 1e-9 and .warm_hit_percent == 0 and .disk_reads == 187'
	refuses 'is for --type bcache' cache t.csv --type lru --mode writeback
}

# 100 reads a second, at random over the disks, are what `predict --iops` describes.
times_the_load_with_the_latency_model() {
	rigfit predict -p example -w randread --arrays 2 --iops 100 --json
	mv stdout predicted
	awk 'BEGIN { print "time_s,op,offset,size"; for (i = 0; i <= 1000; i++) printf "%.5f,r,%d,4096\n", i * 10.01 / 1000, i % 100 * 65536 }' >t.csv
	rigfit cache t.csv --ssd-profile example --disk-profile example --ssd-arrays 4 --disk-arrays 2 --json
	holds stdout '(.without_cache.latency_us | near($p[0].latency_us; 1e-6)) and .advice.most_iops > 1.5 * .without_cache.most_iops' --slurpfile p predicted
	sed -i 's/^\([0-9.]*\),/\1e-6,/' t.csv
	rigfit cache t.csv --ssd-profile example --disk-profile example
	has stdout 'more than can be carried'
}

runs_out_of_memory() {
	needs_no_asan
	{ echo op,offset,size && seq -f 'r,%.0f,4194304' 0 4194304 4e10; } >t.csv
	(
		ulimit -v 200000
		"$RIGFIT" cache t.csv --type lru 2>stderr || [ $? -le 2 ]
		has stderr --sample
		rigfit cache t.csv --type lru --sample
		rigfit_exits 1 protect encode t.csv -o s --shape 2+2 --block-size 64M
		has stderr 'out of memory'
	)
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
	[ "$(head -n 5 sizes.csv | cut -d , -f 1-3 | xargs)" = 'type,bytes,hit_percent database,67108864,90 filesystem,67108864,0 web,67108864,0 lru,67108864,95' ]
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
check "compares all types, and counts the load on the disks" compares_all_types
check "follows the rules of bcache" follows_bcaches_rules
check "times the load with the latency model" times_the_load_with_the_latency_model
check "exits with a message when memory runs out" runs_out_of_memory
check "takes FUA and DPO from the trace" takes_fua_and_dpo_from_the_trace
check "takes latencies from profiles" takes_latencies_from_profiles
check "writes a page and CSV" writes_a_page_and_csv
check "refuses bad flags" refuses_bad_flags
check "equals libCacheSim on the real trace" equals_libcachesim_on_the_real_trace
done_testing

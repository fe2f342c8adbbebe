#!/bin/bash
# `cache --type bcache` beside the hit counters of the kernel's bcache, on the public traces.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/t/rig/lib.sh"

MODES=${MODES:-writethrough writearound writeback}
# After each request. Without a pause, the kernel drops what it would cache while it collects garbage.
PAUSE=${PAUSE:-0}

# requests TRACE: "read OFFSET BYTES", with the volumes 32 GiB apart.
requests() {
	[ -f "$SHARED/data/traces/$1" ] || skip 'the public traces are absent'
	rigfit trace "$SHARED/data/traces/$1" --iolog whole.iolog
	awk 'NF == 5 { printf "%s %.0f %s\n", $3, $4 + substr($2, 7) * 2^35, $5 }' whole.iolog
}

# replay MIB...: ./requests, one at a time, through a new cache of each size in each mode.
replay() {
	rig_need
	{
		printf '%s\n' 'fio version 2 iolog' '/dev/bcache0 add' '/dev/bcache0 open'
		sed 's|^|/dev/bcache0 |' requests
		echo '/dev/bcache0 close'
	} >replay.iolog
	DISK_SIZE=256G rig_disk disks 0
	for mib; do DISK_SIZE=${mib}M rig_disk "ssd-$mib" 0; done
	rig_run <<-END
		cp replay.iolog /run
		for mib in $*; do
			bucket=\$((mib >= 512 ? 512 : mib))k
			for mode in $MODES; do
				make-bcache --wipe-bcache --bucket \$bucket --block 512 -C "\$(disk ssd-\$mib)" -B "\$(disk disks)" >/dev/null
				for serial in ssd-\$mib disks; do disk \$serial >/sys/fs/bcache/register; done
				knobs=/sys/block/bcache0/bcache
				eventually test -e \$knobs/cache
				echo \$mode >\$knobs/cache_mode
				for op in read write; do echo 0 >\$knobs/cache/congested_\${op}_threshold_us; done
				start=\$SECONDS
				timeout 900 fio --name=replay --read_iolog=/run/replay.iolog --direct=1 --zero_buffers --thinktime=$PAUSE --eta=never --output=/dev/null
				seconds=\$((SECONDS - start))
				# The totals are brought up to date every 14 s.
				sleep 15
				echo \$mib \$mode \$seconds \$(cat \$knobs/stats_total/cache_{,bypass_}{hits,misses}) >>counters
				echo "written to the cache: \$(cat \$knobs/cache/cache0/written)"
				set=\$(readlink -f \$knobs/cache)
				echo 1 >\$set/stop
				echo 1 2>/dev/null >\$knobs/stop || true
				PATIENCE=600 eventually test ! -e \$set -a ! -e /dev/bcache0
				for serial in ssd-\$mib disks; do PATIENCE=600 eventually wipefs -qa "\$(disk \$serial)"; done
			done
		done
	END
	while read -r mib mode seconds hits misses passed_hits passed_misses; do
		awk -v step="$((seconds * 1000000 / $(wc -l <requests)))" 'BEGIN { print "time_us,op,offset,size" }
			{ printf "%.0f,%s,%s,%s\n", NR * step, $1, $2, $3 }' requests >timed.csv
		rigfit cache timed.csv --mode "$mode" --sizes "${mib}M" --json
		jq -c --argjson hits $((hits + passed_hits)) --argjson misses $((misses + passed_misses)) \
			"{mib: $mib, mode, kernel: (100 * \$hits / (\$hits + \$misses)), ours: .sizes[0].hit_percent}" stdout
	done <counters >table
	cat table
	jq -s . table >rows
	holds rows "length == $# * $(wc -w <<<"$MODES") and all(.[]; .kernel - .ours | fabs <= 5)"
}

cloudphysics() {
	requests cloudPhysicsIO.csv >all
	head -n 50000 all >requests
	replay 128 256 512
}

# Next to nothing in it is read twice, so it is followed by itself in another order.
web_search() {
	requests wsrch-small.trace >once
	{ cat once && awk '{ print NR * 7919 % 24793, $0 }' once | sort -n | cut -d ' ' -f 2-; } >requests
	replay 64 128 256
}

check 'hits are within 5 points of the kernel on CloudPhysics' cloudphysics
check 'hits are within 5 points of the kernel on a web search' web_search
done_testing

#!/bin/bash
# A 16-size curve beside libCacheSim, whose programs are in $LIBCACHESIM; and samples beside the
# exact answer.
. "$(dirname "$0")/lib.sh"

# own_memory COMMAND...: sets $s, and $mib without the pages of a mapped trace.
own_memory() {
	local start=$EPOCHREALTIME most=0 kib
	"$@" >out 2>err &
	while kib=$(awk '/^RssAnon/ { print $2 }' /proc/$!/status 2>/dev/null) && [ -n "$kib" ]; do
		most=$((kib > most ? kib : most))
		sleep 0.1
	done
	wait $!
	s=$(calc "$EPOCHREALTIME - $start")
	mib=$(calc "$most / 1024")
}

# widest_gap FILE FILE: between two lists of percentages.
widest_gap() {
	paste "$1" "$2" | awk '{ d = $1 - $2; if (d * d > m * m) m = d } END { printf "%.3f", (m < 0 ? -m : m) }'
}

blocks=$(seq 125000 125000 2000000)
curve=(cache trace.csv --type lru --block 4k --sizes "$(seq -s , -f %.0fk 500000 500000 8000000)" --json)
"$TOOLS/make_trace" csv 50000000 4000000 4096 0 >trace.csv
timed 3 "$RIGFIT" "${curve[@]}"
jq '.sizes[].hit_percent' out >ours
our_s=$(calc "$ms / 1000")
our_mib=$mib
if [ -n "$LIBCACHESIM" ]; then
	"$TOOLS/make_trace" oracle 50000000 4000000 4096 0 >trace.bin
	own_memory "$LIBCACHESIM/cachesim" trace.bin oracleGeneral lru "$(paste -sd , <<<"$blocks")" \
		--ignore-obj-size 1 --num-thread "$(nproc)"
	sed -n 's/.*req, miss ratio \([0-9.]*\).*/\1/p' out | awk '{ print 100 - 100 * $1 }' >theirs
	row 'cache, 16 sizes, 50M requests' s "$our_s" "libCacheSim's cachesim" "$s"
	row 'cache, the same' MiB "$our_mib" "libCacheSim's cachesim" "$mib"
	row 'cache, the widest gap in hits' points "$(widest_gap ours theirs)" "libCacheSim's cachesim" -
	own_memory "$LIBCACHESIM/distUtil" trace.bin oracleGeneral stack_dist cntTxt distances
	row 'cache, 16 sizes, 50M requests' s "$our_s" "libCacheSim's distUtil" "$s"
	row 'cache, the same' MiB "$our_mib" "libCacheSim's distUtil" "$mib"
	rm trace.bin
else
	echo 'Set LIBCACHESIM to the folder of its programs, to measure beside it.' >&2
	timed 1 awk -F , '{ seen[$3] } END { print length(seen) }' trace.csv
	row 'cache, 16 sizes, 50M requests' s "$our_s" 'awk, counting the blocks' "$(calc "$ms / 1000")"
fi
timed 0 "$RIGFIT" "${curve[@]/trace.csv/-}" < <(cat trace.csv trace.csv)
row 'cache, the trace twice over' MiB "$mib" once "$our_mib"

"$TOOLS/make_trace" csv 20000000 8000000 262144 20 >trace.csv
for type in 'lru --block 16k' database filesystem web; do
	read -ra flags <<<"--type $type --sizes 16G,64G,128G,256G,512G,768G,1T,2T --json"
	timed 0 "$RIGFIT" cache trace.csv "${flags[@]}"
	jq '.sizes[].hit_percent' out >exact
	exact_mib=$mib
	what="cache --sample, $type, $(calc "$(jq .footprint_bytes out) / 2^40") TiB"
	timed 0 "$RIGFIT" cache trace.csv "${flags[@]}" --sample
	jq '.sizes[].hit_percent' out >sampled
	row "$what" MiB "$mib" exact "$exact_mib"
	row "$what, the widest gap in hits" points "$(widest_gap exact sampled)" exact -
done

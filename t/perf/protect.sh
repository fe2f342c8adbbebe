#!/bin/bash
# The codec beside bare ISA-L, on more threads, and on a larger file.
. "$(dirname "$0")/lib.sh"

"$TOOLS/encode_peer" 16+2x30+2 10+1 10+4 8+3x8+3 | while read -r shape ours bare; do
	row "encode $shape in memory" GiB/s "$ours" 'bare ISA-L' "$bare"
done
"$RIGFIT" protect bench --runtime 3s --json >bench.json
rate() {
	calc "$(jq ".runs[$1].encode_bytes_per_s" bench.json) / 2^30"
}
row "encode on $(jq '.runs[-1].threads' bench.json) threads" GiB/s "$(rate -1)" 'one thread' "$(rate 0)"

for size in 128M 2G; do
	truncate -s $size file
	timed 0 "$RIGFIT" protect encode file -o shards && encode+=("$mib")
	rm shards/*-03.shard
	timed 0 "$RIGFIT" protect repair shards && repair+=("$mib")
	rm -r shards
done
row 'protect encode, 2 GiB' MiB "${encode[1]}" '128 MiB' "${encode[0]}"
row 'protect repair, 2 GiB' MiB "${repair[1]}" '128 MiB' "${repair[0]}"

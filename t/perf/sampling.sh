#!/bin/bash
# The CPU that a sample of 240 disks and 80 md arrays takes, beside a report of iostat -x on the
# same files. The files are made up and mounted over /proc and /sys/block in a private namespace,
# so neither figure has the kernel's cost of printing them.
. "$(dirname "$0")/lib.sh"
mkdir -p proc/self block out
touch proc/self/mountinfo
cp /proc/uptime proc/
{
	echo 'cpu  640000 0 320000 6400000 6400 3200 3200 0 0 0'
	for core in $(seq 0 31); do echo "cpu$core 20000 0 10000 200000 200 100 100 0 0 0"; done
} >proc/stat
counters='48213457 0 771415312 9642691 23455123 0 375281968 7036536 12 3599012 16679227 0 0 0 0 0 0'
for i in $(seq 320); do
	name=sd$i
	if ((i > 240)); then
		name=md$i
		mkdir "proc/$i"
		echo "$i (${name}_raid5) S 2 0 0 0 -1 2129984 0 0 0 0 0 31337 0 0 20 0 1 0 100 0 0" >"proc/$i/stat"
		printf '%s : active raid5 sd1[3] sd2[1] sd3[0]\n      3750486016 blocks super 1.2 level 5, 64k chunk, algorithm 2 [3/3] [UUU]\n\n' "$name" >>proc/mdstat
	fi
	mkdir "block/$name"
	echo "$counters" >"block/$name/stat"
	echo "   8 $i $name $counters" >>proc/diskstats
done

# cost COMMAND...: sets $seconds of CPU and $kib of memory.
cost() {
	unshare -rm sh -c 'mount --bind block /sys/block && mount --bind proc /proc && exec /usr/bin/time -f "%U %S %M" -o cost "$@"' sh "$@" >/dev/null
	read -r seconds kib < <(awk '{ print $1 + $2, $3 }' cost)
}

loop=$TOOLS/sample_loop
cost "$loop" 100 out && short_kib=$kib
cost "$loop" 10000 out && ours=$seconds long_kib=$kib
cost iostat -x 1 30
row 'sampling 240 disks once a second' '% of a core' "$(calc "100 * $ours / 10000")" 'iostat -x 1' "$(calc "100 * $seconds / 30")"
row 'sampling, 10,000 samples' MiB "$(calc "$long_kib / 1024")" '100 samples' "$(calc "$short_kib / 1024")"

#!/bin/bash
# IOPS under rigfit over IOPS of bare fio on the same job file, in interleaved pairs.
# PAIRS and SECONDS_EACH set the effort; ENGINE=null makes it CPU-bound.
. "$(dirname "$0")/lib.sh"
pairs=${PAIRS:-40}
cat >r.ini <<RECIPE
[enclosure chassis]
files = 1 x 64M
[sweep]
repeats = 1
runtime = ${SECONDS_EACH:-1}s
ramp = 200ms
idle = 100ms
probes = no
[workload w]
ioengine = ${ENGINE:-libaio}
rw = randread
bs = 8k
iodepth = 16
RECIPE

# Both sides of a pair use the same scratch file: this fio runs the bare side just before or just
# after rigfit's own, with rigfit stopped meanwhile.
fake_fio <<'SCRIPT'
bare() {
	kill -STOP $PPID
	mkdir "$HERE/bare" && cp job.fio "$HERE/bare"
	(cd "$HERE/bare" && "$FIO" --output-format=json --output=fio.json job.fio >/dev/null)
	kill -CONT $PPID
}
((PAIR % 2)) || bare
read -r before _ </proc/$PPID/schedstat && start=${EPOCHREALTIME/[.,]/}
"$FIO" "$@"
read -r after _ </proc/$PPID/schedstat
echo $(((after - before) * 1000 / (${EPOCHREALTIME/[.,]/} - start))) >"$HERE/own_ppm"
((PAIR % 2 == 0)) || bare
SCRIPT

for pair in $(seq "$pairs"); do
	rm -rf out bare
	PAIR=$pair rigfit run r.ini -o out
	echo "$(jq '.points[0].iops' out/results.json) $(jq '.jobs[0].read.iops' bare/fio.json) $(cat own_ppm)"
done >figures
read -r ours bare low high own < <(awk '
	{ r = log($1 / $2); sum += r; squares += r * r; bare += log($2); own += $3 }
	END {
		mean = sum / NR; half = 2 * sqrt((squares - NR * mean * mean) / (NR - 1) / NR)
		printf "%.0f %.0f %.3f %.3f %.2f\n", exp(bare / NR + mean), exp(bare / NR), exp(mean - half), exp(mean + half), own / NR / 1e4
	}' figures)
row "run, $pairs pairs (95%: $low to $high)" IOPS "$ours" 'bare fio' "$bare"
row 'run, its own CPU at 10 samples a point' '% of a core' "$own" 'one core' 100

#!/bin/bash
# IOPS under rigfit over IOPS of bare fio on the same job file, in interleaved pairs.
# PAIRS and SECONDS_EACH set the effort; ENGINE=null makes it CPU-bound.
. "$(dirname "$0")/../lib.sh"
set -e
pairs=${PAIRS:-40}
cd "$WORK"
cat >r.ini <<RECIPE
[enclosure chassis]
files = 1 x 64M
[sweep]
repeats = 1
runtime = ${SECONDS_EACH:-1}s
ramp = 200ms
idle = 100ms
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
awk -v engine="${ENGINE:-libaio}" '
	{ r = log($1 / $2); sum += r; squares += r * r; bare += $2; own += $3 }
	END {
		mean = sum / NR; sd = sqrt((squares - NR * mean * mean) / (NR - 1)); half = 2 * sd / sqrt(NR)
		printf "IOPS, rigfit / bare fio (%s, measured): %.3f, 95%% interval %.3f to %.3f\n", engine, exp(mean), exp(mean - half), exp(mean + half)
		printf "  %d pairs; one pair varies by %.1f%% (standard deviation); bare fio gave %.0f IOPS\n", NR, 100 * sd, bare / NR
		printf "  rigfit itself took %.2f%% of a core, at ten samples a point\n", own / NR / 1e4
	}' figures
# A shared machine's noise has long tails, which a median withstands. Its interval is the sign test's.
awk '{ print $1 / $2 }' figures | sort -g | awk '{ r[NR] = $1 } END {
	k = int(NR / 2 - sqrt(NR)); if (k < 1) k = 1
	printf "  median pair %.3f, 95%% interval %.3f to %.3f\n", (r[int((NR + 1) / 2)] + r[int(NR / 2) + 1]) / 2, r[k], r[NR + 1 - k] }'

#!/bin/bash
# `targets =` and bare disks, on files and loop devices that the tests make.
. "$(dirname "$0")/lib.sh"
PATH=$PATH:/usr/sbin:/sbin

# recipe RW LINE...: the lines go into the enclosure, from line 10.
recipe() {
	printf '%s\n' '[sweep]' 'repeats = 1' 'runtime = 200ms' 'ramp = 0' 'idle = 100ms' 'probes = no' '[workload w]' "rw = $1" \
		'[enclosure e]' "${@:2}" >r.ini
}

make_files() {
	for name; do
		{ head -c 64K /dev/zero && yes data | head -c 4032K; } >"$name"
	done
	sha256sum "$@" >sums
}

unchanged() {
	sha256sum --quiet -c sums
}

read_only() {
	make_files a 'b c'
	recipe randread 'targets = a "b c"'
	fake_fio <<<'echo "$*" >>"$HERE/calls"; exec "$FIO" "$@"'
	rigfit run r.ini -o out --json
	holds stdout '[.points[].arrays] == [1, 2] and .rig.storage == "targets"'
	[ "$(grep -c -- --readonly calls)" = 2 ]
	has out/points/w-n1-r1/job.fio allow_file_create=0
	unchanged
}

needs_consent() {
	make_files a
	printf '%s\n' 'fio version 2 iolog' 'x read 0 4096' 'x trim 0 4096' >t.iolog
	for writes in randwrite randrw trim $'read\nread_iolog = t.iolog' $'read\n[prepare]\nprecondition = 1'; do
		recipe "$writes" 'targets = a'
		refuses 'would overwrite 1 device' run r.ini -o out
	done
	rigfit run r.ini -o out --dry-run --destroy-data
	has stdout '1 device would be overwritten'
	[ ! -e out ]
	unchanged
}

only_the_listed() {
	make_files t1 t2 t10 u
	recipe write 'targets = t*' '[prepare]' 'precondition = 2'
	sed -i '1a arrays = 2' r.ini
	rigfit run r.ini -o out --destroy-data
	[ "$(sha256sum -c sums 2>/dev/null | grep OK | tr -d '\n')" = 't10: OKu: OK' ]
	holds out/precondition/fio.json '.jobs[0].write.io_bytes == 2 * 4194304'
	holds out/results.json '[.enclosures[0].arrays[].filled_passes] == [2, 2, 0]'
	[ "$(stat -c %s t1)" = 4194304 ]
}

all_refusals() {
	make_files a b image
	mkfs.ext4 -qF image
	sha256sum a b image >sums
	ln a hard
	recipe write 'targets = a b' 'targets = hard, image' 'targets = absent none* . /dev/null'
	refuses 'r.ini:11: refused: hard is the same disk as a on line 10' run r.ini -o out --destroy-data
	has stderr 'image carries a signature (ext4)'
	has stderr 'r.ini:12: refused: absent does not exist'
	has stderr 'none* matches nothing'
	has stderr '/dev/null is not a disk'
	has stderr '6 devices refused'
	unchanged
	[ ! -e absent ]
}

too_large() {
	make_files a
	for extent in 'offset = 1m|size = 4m' 'offset = 50%|size = 3m' 'size = 2m|numjobs = 3|offset_increment = 2m' \
		'size = 2m|numjobs = 2|offset_increment = 51%' 'offset = 4m' 'size = 0x400001'; do
		recipe "randwrite"$'\n'"${extent//|/$'\n'}" 'targets = a'
		refuses 'reach past the end' run r.ini -o out --destroy-data
	done
	recipe $'randwrite\nsize = (4194304 * 2)' 'targets = a'
	refuses 'fio rejects "size = (4194304 * 2)"' run r.ini -o out --destroy-data
	unchanged
	# Should fio ever outgrow a target unforeseen, it can remove only a link.
	recipe $'randwrite\noffset = 50%\nsize = 2m' 'targets = a'
	fake_fio <<<'sed -i s/^size=.*/size=3m/ job.fio; exec "$FIO" "$@"'
	rigfit_exits 1 run r.ini -o out --destroy-data
	unchanged
}

loop_devices() {
	make_files a b c
	attach a && one=$loop
	attach a && again=$loop
	attach b && claimed=$loop
	attach c
	perl -e 'use Fcntl; sysopen(F, $ARGV[0], O_RDONLY | O_EXCL) or die; open(R, ">ready"); sleep 60' "$claimed" &
	holder=$!
	eventually test -e ready
	recipe write "targets = $one $again $claimed c"
	status=0
	refuses "$again is the same disk as $one" run r.ini -o out --destroy-data || status=$?
	kill $holder
	[ $status = 0 ]
	has stderr "$claimed is open exclusively"
	has stderr "c is behind $loop"
	unchanged
}

bare_disks() {
	make_files a b
	attach a && first=$loop
	attach b
	recipe randread "disks = $first $loop" '[array]' 'level = none' '[prepare]' 'purge = zero'
	rigfit run r.ini -o out --destroy-data --json
	holds stdout '[.points[].arrays] == [1, 2]'
	cmp -n 4194304 a /dev/zero
	cmp -n 4194304 b /dev/zero
}

other_disk_on_resume() {
	make_files a b
	ln -s a name
	recipe randread 'targets = name'
	rigfit run r.ini -o out
	sed -i 's/repeats = 1/repeats = 2/' r.ini
	ln -sf b name
	refuses 'when this run began' run r.ini -o out
	sed -i 's/targets = name/targets = a/' r.ini
	rigfit run r.ini -o out
}

locked_out() {
	make_files a
	recipe randread 'targets = a'
	sed s/200ms/60s/ r.ini >long.ini
	"$RIGFIT" run long.ini -o first 2>/dev/null &
	running=$!
	trap 'kill $running 2>/dev/null || true' EXIT
	eventually test -e first/points/w-n1-r1/fio.json
	refuses 'a is being measured by another rigfit' run r.ini -o second
	kill -KILL $running
	wait $running || true
	rigfit run r.ini -o second
}

io_errors() {
	quick_recipe >r.ini
	fake_fio <<-'SCRIPT'
		"$FIO" "$@"
		[[ $PWD != */w-n1-r1 || -e $HERE/mended ]] || { sed -i 's/"error" : 0/"error" : 5/' fio.json; exit 1; }
	SCRIPT
	rigfit_exits 1 run r.ini -o out
	holds out/results.json '[.points[].invalid] == [range(3) | "fio saw an I/O error: Input/output error"] + [null]'
	[ -e out/points/w-n1-r1-invalid3/fio.json ]
	touch mended
	rigfit profile r.ini -o out --json
	holds stdout '[.workloads.w.measured[].repeats] == [1, 1]'
	has out/report.html 'Invalid points'
}

steady_state() {
	quick_recipe 'repeats = 1' 'runtime = 200ms' 'arrays = 1' 'steady_state = iops:50%' 'steady_window = 2s' 'steady_limit = 8s' >r.ini
	echo 'rate_iops = 300' >>r.ini
	rigfit run r.ini -o out --json
	reports out/points/w-n1-r1/settle | holds - '.settle.rows[0] | .options.rate_iops == "300" and
		(.steadystate | .ss == "iops:50.000000%" and .duration == 2) and (.steadystate.attained == 1 or .read.runtime >= 7000)'
	holds out/points/w-n1-r1/settle/fio.json '.jobs[0] | .steadystate.attained == 1 and .read.runtime < 7000' || stalled 'fio never found the pace steady'
	holds stdout '.points[0].steady_state | .attained and .seconds < 7 and .criterion == "iops:50%"'
	sed -i 's/iops:50%/iops:0%/; s/= 8s/= 3s/' r.ini
	rigfit run r.ini -o never --json
	holds stdout '.points[0] | (.steady_state.attained | not) and (.warnings | any(contains("no steady state")))'
}

adaptive() {
	quick_recipe 'repeats = 3' 'runtime = 500ms' 'precision = 10%' | sed 's/2 x 4M/12 x 1M/' >r.ini
	exact_fio
	rigfit run r.ini -o out --json
	holds stdout '.points | length <= 12 and (map(.arrays) | min == 1 and max == 12)'
	cp stdout first.json
	rigfit run r.ini -o out --json
	cmp stdout first.json
}

clean_files() {
	mkdir elsewhere
	quick_recipe 'runtime = 60s' | sed '/^files/a directory = elsewhere' >r.ini
	"$RIGFIT" run r.ini -o out 2>/dev/null &
	running=$!
	eventually test -e out/points/w-n1-r1/fio.json
	"$RIGFIT" clean out 2>busy || true
	kill -KILL $running
	wait $running || true
	has busy 'another rigfit is running'
	touch elsewhere/mine
	rm r.ini
	rigfit clean out
	[ "$(ls elsewhere)" = mine ]
}

check 'a read-only recipe needs no flag, and fio is told so' read_only
check 'whatever writes needs --destroy-data' needs_consent
check 'writes only the arrays that the sweep uses, in natural order' only_the_listed
check 'lists every refusal before touching anything' all_refusals
check 'refuses a size that would make fio lay a target out anew' too_large
check 'refuses loop devices that are claimed, doubled or in use' loop_devices
check 'purges and measures bare disks' bare_disks
check 'a name that has come to mean another disk is refused on resuming' other_disk_on_resume
check 'two runs on the same target lock each other out' locked_out
check 'a point with I/O errors is kept, and left out of the fit' io_errors
check "stores fio's steady-state verdict" steady_state
check 'an adaptive sweep stops early on a straight line' adaptive
check "clean removes a dead run's scratch files without its recipe" clean_files
done_testing

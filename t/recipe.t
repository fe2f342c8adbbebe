#!/bin/bash
# Recipes and the plan that they give.
. "$(dirname "$0")/lib.sh"
WITH_PROBES=1 WITH_LATENCY=1

# refuses_option MESSAGE LINE...: the lines follow a good workload, from line 11.
refuses_option() {
	{ quick_recipe && printf '%s\n' "${@:2}"; } >r.ini
	refuses "$1" run r.ini -o out
	[ ! -e out ]
}

shipped() {
	for recipe in "$ROOT"/recipes/*.ini; do
		if grep -q YOUR_DRIVE "$recipe"; then
			sed 's/^disks = .*/files = 1 x 1M/' "$recipe" >own.ini
			recipe=own.ini
		fi
		rigfit run "$recipe" --dry-run --json -o out
		holds stdout '.points | length > 1'
	done
}

typos() {
	quick_recipe 'repeets = 3' >lab.ini
	refuses 'lab.ini:6: unknown key "repeets"; did you mean "repeats"?' run lab.ini
	quick_recipe 'files = 1 x 1M' >lab.ini
	refuses 'lab.ini:6: "files" belongs in [enclosure]' run lab.ini
	refuses_option 'r.ini:11: unknown section "worklod"; did you mean "workload"?' '[worklod x]'
}

bad_values() {
	for line in 'repeats = 0' 'repeats = -1' 'repeats = 3x' 'runtime = soon' 'runtime = 1,5s' \
		'runtime = nan' 'runtime = 1ms' 'arrays = 3-1' 'arrays = 1-99999999999' 'arrays = 1-3' 'repeats ='; do
		quick_recipe "$line" >r.ini
		refuses 'r.ini:6: ' run r.ini --dry-run
	done
}

bad_structure() {
	refuses_option 'r.ini:11: "bs" is already set on line 10' 'blocksize = 4k'
	refuses_option 'r.ini:11: this section is already on line 8' '[workload w]'
	refuses_option 'r.ini:11: workload "x" is empty' '[workload x]'
	refuses_option 'r.ini:11: enclosure "x" holds nothing' '[enclosure x]'
	refuses_option 'both at position 0' '[enclosure x]' 'position = 0' 'files = 1 x 1M'
	refuses_option 'no enclosure is at 1' '[enclosure x]' 'position = 2' 'files = 1 x 1M'
	refuses_option 'r.ini:11: a section header must end with "]"' '[workload x'
	: >r.ini
	refuses 'no [enclosure NAME] section' run r.ini
}

fio_rejects() {
	refuses_option 'r.ini:11: unknown fio option "iodpeth"; did you mean "iodepth"?' 'iodpeth = 4' 'numjobs = 2'
	refuses_option 'r.ini:12: fio rejects "rwmixread = 170"' 'numjobs = 2' 'rwmixread = 170'
	refuses_option 'r.ini:11: unknown ioengine "nosuch"' 'ioengine = nosuch'
	refuses 'r.ini:11: fio rejects "ioengine = nosuch"' run r.ini -o out --allow-fio nosuch
	refuses_option 'r.ini:12: fio rejects "rate = 1m": rate and rate_iops are mutually exclusive' 'rate_iops = 5' 'rate = 1m'
	refuses_option 'r.ini:12: fio rejects "rw = randwrit": choose from: read, write' '[workload x]' 'rw = randwrit'
}

dangerous_options() {
	for line in 'filename = victim' 'FileName = victim' 'directory = .' 'opendir = .' 'exec_prerun = touch victim' \
		'exec_postrun = touch victim' 'replay_redirect = victim' 'write_iolog = victim' 'write_bw_log = victim' \
		'ioengine = exec' 'ioengine = external:exec' 'ioengine = filedelete' 'iomem = mmap:victim' 'unlink = 1' \
		'include_x = 1' 'runtime = 5' 'filetype = file'; do
		refuses_option 'r.ini:11: ' "$line"
		has stderr refused
		refuses refused run r.ini -o out --allow-fio "${line%% *}" --allow-fio "${line##* }"
	done
	refuses_option 'is not a fio option' 'include victim'
	refuses_option 'would not take "$" as text' 'description = ${HOME}'
}

# A stand-in for a later fio, which has one more option.
later_options() {
	mkdir bin
	printf '#!/bin/sh\n[ ! -e job.fio ] || sed -i "s/^novelty=/description=/" job.fio\nexec %q "$@"\n' "$(command -v fio)" >bin/fio
	chmod +x bin/fio
	refuses_option 'give --allow-fio novelty' 'novelty = 7'
	refuses 'fio rejects "novelty = 7": no such option' run r.ini --dry-run --allow-fio novelty
	{ quick_recipe 'repeats = 1' 'runtime = 100ms' 'arrays = 1' && echo 'novelty = 7'; } >r.ini
	PATH=$PWD/bin:$PATH rigfit run r.ini -o out --allow-fio novelty
	has out/points/w-n1-r1/job.fio description=7
}

# What fio's parse.c makes of each, without a word.
partly_read_values() {
	local line wanted
	while IFS='|' read -r line wanted; do
		refuses_option "r.ini:12: fio would $wanted" '[workload x]' "$line"
	done <<-'END'
		bs = 4k 64k 1m|read "bs = 4k 64k 1m" as 4k; to measure each, put "vary." before the key
		bs = 4k,8k,16k,32k|read "bs = 4k,8k,16k,32k" as one run
		bs = 4 k|read "bs = 4 k" as 4; leave out the blank
		size = 1.5m|read "size = 1.5m" as 1; it takes no fraction
		rate_iops = 10,000|read "rate_iops = 10,000" as 10 for reads and 000 for writes
		rate_iops = 10 000|read "rate_iops = 10 000" as 10; write one number
		rwmixread = 70/30|read "rwmixread = 70/30" as 70;
		iodepth = 1,8,32|read "iodepth = 1,8,32" as 1;
		rw = randread,randwrite|heed only the start of "rw = randread,randwrite"
		bssplit = 4k/50 64k/50|heed only the start of
	END
	{ quick_recipe && printf '%s\n' '[workload x]' 'rw = randread' 'bs = 4k,64k' 'rate = 1MB/s' 'rwmixread = 70.0' \
		'[workload y]' 'rw = randrw' 'bs = 4k,64k' 'bssplit = 4k/50: 8k/50' 'threads = 8'; } >r.ini
	rigfit run r.ini --dry-run
	has stderr 'r.ini:13: "bs = 4k,64k" is one run, with 4k for reads and 64k for writes'
	has stderr 'fio takes "threads", but it does nothing'
	[ "$(wc -l <stderr)" = 2 ]
}

# Each job of fio's own examples, less what names its files or times it. FIO_EXAMPLES is their folder.
examples_are_known() {
	local examples=${FIO_EXAMPLES:-/usr/share/doc/fio/examples} file
	compgen -G "$examples/*.fio" >/dev/null || skip "fio's examples are not installed"
	for file in "$examples"/*.fio; do
		if grep ^ioengine "$file" | grep -qvE '= *(libaio|io_uring|io_uring_cmd|p?v?sync2?|null|mmap|sg|cpuio)\s*$'; then continue; fi
		{ quick_recipe && sed 's/\s*[#;].*//; /\$/d' "$file" | awk '/^ *\[/ { $0 = "[workload j" NR "]" } 1'; } >r.ini
		PATH=$PWD "$RIGFIT" run r.ini --dry-run >stdout 2>stderr || true
		lacks stderr 'unknown fio option'
		lacks stderr 'fio would read'
		lacks stderr 'fio would heed'
	done
}

all_faults() {
	{ quick_recipe 'repeets = 3' 'runtime = soon' && printf '%s\n' 'filename = x' 'rwmixread = 170' 'size = 1m 2m' \
		'rate_process = often' '[workload x]' 'rw = reed' '[array]' 'level = 6' 'disks = 3'; } >r.ini
	refuses '8 faults' run r.ini
	[ "$(grep -o '^r.ini:[0-9]*' stderr | cut -d : -f 2 | xargs)" = '6 7 11 12 13 14 16 19' ]
	printf '%s\n' '[enclosure e]' 'files = 1 x 1M' '[sweep]' 'arrays = 2' '[workload w]' 'size = 2m' 'rw = reed' >r.ini
	refuses '3 faults' run r.ini
}

as_saved() {
	quick_recipe >clean.ini
	rigfit run clean.ini --dry-run --json
	mv stdout clean.json
	{ printf '\xef\xbb\xbf' && cat clean.ini; } >bom.ini
	iconv -t UTF-16 clean.ini >utf16.ini
	iconv -t UTF-16BE clean.ini >utf16be.ini
	sed 's/$/\r/' clean.ini >crlf.ini
	tr '\n' '\r' <clean.ini >cr.ini
	sed 's/^/    /; s/$/  ; why/' clean.ini >indented.ini
	sed 's/^[^[].*/\U&/; s/sweep/Sweep/' clean.ini >upper.ini
	sed 's/ = /\xc2\xa0=\xc2\xa0/' clean.ini >nbsp.ini
	sed 's/= \(.*\)/= "\1"/' clean.ini >quoted.ini
	for form in quoted bom utf16 utf16be crlf cr indented upper nbsp; do
		rigfit run $form.ini --dry-run --json
		cmp stdout clean.json
	done
}

limits() {
	refuses_option 'r.ini:11: the line is over the limit' "description = $(printf '%5000s' x | tr ' ' x)"
	refuses_option 'r.ini:11: byte 0xe9 is not UTF-8' $'# caf\xe9'
	refuses 'over the limit of 1 MiB' run /dev/zero
	{ quick_recipe && echo "description = $(printf '%600s' x | tr ' ' x)"; } >r.ini
	rigfit run r.ini --dry-run
}

three_enclosures() {
	printf '%s\n' '[enclosure c]' 'position = 2' 'files = 4 x 1M' '[enclosure a]' 'position = 0' 'files = 4 x 1M' \
		'[enclosure b]' 'position = 1' 'files = 4 x 1M' '[workload w]' 'rw = read' '[sweep]' "$@"
}

plan() {
	three_enclosures 'arrays = 1-3' 'repeats = 2' 'runtime = 60s' 'ramp = 10s' >r.ini
	rigfit run r.ini -o out --dry-run --json
	holds stdout '[.points[] | select(.repeat == 1) | [.arrays, .enclosures, .position]] ==
		[[1,1,0], [2,1,0], [3,1,0], [6,2,0], [9,3,0], [3,1,1], [3,1,2]]'
	holds stdout '[.points[] | .id[:-1]] | .[:7] == (.[7:] | reverse)'
	holds stdout '.seconds - ([.probes[], .latency_probes[] | .seconds] | add) | near(14 * 70.5 + 2 * 5; 1e-9)'
	rigfit run r.ini -o out --dry-run
	has stdout '9 arrays in a chain of 3'
	has stdout '14 points to measure, in about 16 min 37 s'
	[ ! -e out ]
}

spill() {
	three_enclosures 'arrays = 2-10/4' 'repeats = 1' >r.ini
	rigfit run r.ini --dry-run --json
	holds stdout '[.points[] | select(.position == 0) | [.arrays, .enclosures]] ==
		[[2,1], [4,1], [6,2], [8,2], [10,3], [12,3]]'
}

check 'every shipped recipe has a plan' shipped
check 'a typo gets its line and the nearest key' typos
check 'a bad value gets its line' bad_values
check 'sections that do not add up are refused' bad_structure
check 'an option that fio rejects is caught before any I/O' fio_rejects
check 'options that aim elsewhere or run commands are refused' dangerous_options
check 'an option of a later fio passes only when it is allowed by name' later_options
check 'a value that fio would heed only in part is refused' partly_read_values
check "knows every option and value of fio's own examples" examples_are_known
check 'a refused recipe lists all its faults at once' all_faults
check 'a recipe reads the same however it was saved' as_saved
check 'input past a limit is refused' limits
check 'the plan has rising counts, the growing chain and each DAE alone' plan
check 'counts beyond the chassis spill into the chain' spill
done_testing

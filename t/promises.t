#!/bin/bash
# What a release promises: stored files open, and commands, flags, keys and exit codes stay.
# Lines may be added to t/fixtures/interface.txt, and never changed; PIN=FILE writes today's.
. "$(dirname "$0")/lib.sh"

FIXTURES=$ROOT/t/fixtures
OLD=$FIXTURES/format-1
PROBED=$FIXTURES/format-1-probes/results

# Every value of the old file is in the new one, at the same place.
keeps_all_of() {
	holds "$1" '. as $old | all(paths(type != "object" and type != "array") | select(.[0] != "written_by");
		. as $path | ($old | getpath($path)) == ($new[0] | getpath($path)))' --slurpfile new "$2"
}

opens_results() {
	cp -r "$OLD/results" old
	rigfit run old/recipe.ini -o old --json
	has stderr 'already has all its points'
	keeps_all_of "$OLD/results/results.json" old/results.json
	rigfit report old
	has old/report.html '<svg'
	rigfit export old
	[ "$(wc -l <stdout)" = 6 ]
	rigfit fit old -o again.json
	holds again.json '.workloads.randread.measured == $old[0].workloads.randread.measured' \
		--slurpfile old "$OLD/results/profile.json"
}

# The paper's model gives a full chassis the chassis IOPS.
opens_a_profile() {
	jq '.workloads.randread.model = "chassis"' "$OLD/results/profile.json" >chassis.json
	rigfit predict -p chassis.json --chains 1,1 --json
	holds stdout '.iops | near(2 * $old[0].workloads.randread.chassis_iops; 1e-9)' --slurpfile old chassis.json
	rigfit validate -p "$OLD/results/profile.json" "$OLD/results" -o page.html --json
	holds stdout '.points | length == 5'
	rigfit diff "$OLD/results" "$OLD/results" -o diff.html
}

opens_probes() {
	cp -r "$PROBED" old
	rigfit run old/recipe.ini -o old --json
	has stderr 'already has all its points'
	keeps_all_of "$PROBED/results.json" stdout
	rigfit fit old -o again.json
	holds again.json '.workloads.randread | .model == "limits" and .measured == $old[0].workloads.randread.measured and .latency != null' \
		--slurpfile old "$PROBED/profile.json"
	rigfit report old
	has old/report.html '<svg'
}

# The figures are what the release that wrote the profile answered.
opens_a_probed_profile() {
	rigfit predict -p "$PROBED/profile.json" --chains 2,2 --json
	holds stdout '.model == "limits" and (.iops | near(82988; 0.01))'
	rigfit predict -p "$PROBED/profile.json" --arrays 2 --iops 5000 --json
	holds stdout '(.latency_us | near(171.9; 0.01)) and (.latency_p99_us | near(263.1; 0.01))'
}

opens_shards() {
	cp -r "$OLD/shards" shards
	rm shards/*0.shard
	rigfit protect decode shards -o out.txt
	cmp out.txt "$OLD/shards.txt"
}

fits_the_schemas() {
	/usr/bin/python3 -c 'import jsonschema' || skip 'python3-jsonschema is not installed'
	fits() {
		"$ROOT/t/schema_check.py" "$ROOT/docs/schemas/$1.schema.json" "${@:2}"
	}
	quick_recipe 'repeats = 1' 'runtime = 300ms' >r.ini
	rigfit profile r.ini -o new
	rigfit import "$OLD/results/points" -o imported
	rigfit fit imported
	fits results {"$OLD/results","$PROBED"}/results.json {new,imported}/results.json
	fits profile {"$OLD/results","$PROBED"}/profile.json {new,imported}/profile.json "$ROOT/results/reference/paper.json"
	jq '.points[0].iops = "fast"' new/results.json >bad.json
	if fits results bad.json 2>fault; then return 1; fi
	has fault 'points[0].iops'
}

# keys_of NAME ARGUMENT...: the exit code, and each key's path. Workloads' names and options become *.
keys_of() {
	local status=0
	"$RIGFIT" "${@:2}" --json >stdout 2>stderr || status=$?
	echo "exit $1 $status"
	jq -r --arg name "$1" '[paths | select(all(.[:-1][]; . != "options" and . != "recipe" and . != "machine" and . != "settings")) |
		map(if type == "number" then "[]" elif test("^rand(read|write)") then ".*" else ".\(.)" end) | add] |
		. as $all | unique[] | . as $path | select(all($all[]; startswith($path + ".") or startswith($path + "[") | not)) |
		"key \($name) \(.)"' stdout
}

interface() {
	local command section
	for command in $("$RIGFIT" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'); do
		"$RIGFIT" "$command" --help | sed -nE "s/^  (-.,| {3}) (--[a-z-]+)( [^ ])?.*/flag $command \2 \1 \3/p" |
			awk '{ print $1, $2, $3, ($NF ~ /^-/ ? "alone" : "value"); if ($4 ~ /^-.,/) print $1, $2, substr($4, 1, 2), $3 }'
	done
	for section in rig array prepare 'enclosure e' sweep 'host h'; do
		printf '[%s]\nzzzzzzzzzzzz = 1\n' "$section" >r.ini
		"$RIGFIT" run r.ini 2>&1 | sed 's/.*choose from: //; s/, /\n/g' | sed "s/^/recipe ${section% *} /"
	done
	cp -r "$OLD/results" old
	printf '%s\n' time_s,op,offset,size 0,r,0,512 1,r,0,512 2,w,0,512 >t.csv
	keys_of dry-run run "$ROOT/recipes/hosts.ini" --dry-run
	keys_of run run old/recipe.ini -o old
	keys_of profile profile old/recipe.ini -o old
	keys_of clean clean old
	keys_of import import old/points/randread-n1-r1/fio.json -o imported
	keys_of export export old
	keys_of report report old --read-iops 9K --measured-level 5 --disks-per-array 3
	keys_of validate validate -p old old --max-error 0.000001
	keys_of diff diff old old -o diff.html
	mkdir -p empty/{proc,sys/block}
	keys_of check check -p old --sysroot empty
	keys_of predict predict -p paper -w randwrite --chains 4,3,3
	keys_of explore explore -p paper --ssds 48 --slots 2 --protection
	keys_of raid raid --level 5 --disks 8 --read-iops 90K --write-iops 30K
	keys_of grid grid --shape 2+1x2+1 --fail 0-1,0-1 --trials 50
	keys_of encode protect encode t.csv -o shards
	keys_of verify protect verify shards
	keys_of trace trace t.csv
	keys_of cache cache t.csv
	keys_of hotspots hotspots t.csv --sweep --chains 2
	jq -r '[paths(objects | has("properties")) as $path | getpath($path).properties | keys[] as $key |
		$path + [$key] | map(select(. != "properties")) | select(index("machine")) | join(".")][] | "key machine \(.)"' \
		"$ROOT/docs/schemas/profile.schema.json"
}

keeps_its_interface() {
	interface | LC_ALL=C sort -u >today
	[ -z "$PIN" ] || cp today "$PIN"
	LC_ALL=C comm -23 "$FIXTURES/interface.txt" today >lost
	cat lost
	[ ! -s lost ]
	LC_ALL=C comm -13 "$FIXTURES/interface.txt" today | grep -v '^key' | sed 's/^/not pinned yet: /' >new || true
	cat new
	[ ! -s new ]
}

check "opens results of format 1, and keeps all of them" opens_results
check "opens a profile of format 1" opens_a_profile
check "opens results of format 1 with probes, and keeps all of them" opens_probes
check "a profile of format 1 with probes gives its release's answers" opens_a_probed_profile
check "opens shards of format 1" opens_shards
check "old and new files fit the JSON Schemas" fits_the_schemas
check "keeps its commands, flags, recipe keys, JSON keys and exit codes" keeps_its_interface
done_testing

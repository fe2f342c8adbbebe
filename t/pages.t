#!/bin/bash
# Every kind of page, made with awkward names, under a comma-decimal locale, in a path with spaces.
. "$(dirname "$0")/lib.sh"

NAME='=`touch hacked` $(touch hacked) <script>alert(1)</script> "é日" '\''a: {x}_^@'
FILE=${NAME//\//}

# make_all: leaves each command's page and output in the present folder.
make_all() {
	cp -r "$WORK/measured" "$FILE"
	cp "$WORK/trace" "$FILE.csv"
	run() {
		rigfit "${@:2}"
		mv stdout "$1.txt"
	}
	run fit fit "$FILE" -o "$FILE.json"
	run report report "$FILE" -o report.html
	run diff diff "$FILE.json" "$FILE.json" -o diff.html
	run validate validate -p "$FILE.json" "$FILE" -o validate.html
	run explore explore -p "$FILE.json" --ssds 48 --slots 2 --protection -o explore.html
	run grid grid --shape 4+2x6+2 --fail 0,0 --trials 200 -o grid.html
	run cache cache "$FILE.csv" --ssd-profile "$FILE.json" -o cache.html --csv cache.csv
	run hotspots hotspots "$FILE.csv" -p "$FILE.json" --chains 2,2 --speed 1.5 -o hotspots.html
	run export export "$FILE"
}

measure() {
	printf '%s\n' '[rig]' "name = $NAME" '[array]' 'level = 5' 'disks = 3' "[enclosure $NAME]" 'files = 3 x 4M' \
		'[sweep]' 'repeats = 1' 'runtime = 300ms' 'ramp = 0' 'idle = 100ms' 'probe_time = 3s' 'latency_time = 12s' "[workload $NAME]" 'rw = randread' >r.ini
	rigfit run r.ini -o "$FILE"
	[ -z "$(find . -name hacked)" ]
	mv "$FILE" "$WORK/measured"
	{
		echo time_ms,volume,op,offset,size
		for i in {0..1999}; do echo "$i.5,\"${NAME//\"/\"\"}\",r,$((i * i % 97 * 4096)),4096"; done
	} >"$WORK/trace"
}

names_stay_text() {
	mkdir "$WORK/a folder" && cd "$WORK/a folder"
	make_all
	[ -z "$(find . -name hacked)" ]
	for page in *.html; do
		lacks "$page" '<script'
		[ "$page" = grid.html ] || has "$page" '$(touch hacked) &lt;script&gt;'
	done
	has export.txt "\"'=\`touch hacked\`"
	rigfit import export.txt -o again --json
	holds stdout '.points[0].workload == $name' --arg name "$NAME"
	rigfit trace "$FILE.csv" --iolog replay --recipe workload.ini
	lacks replay hacked
	lacks workload.ini hacked
}

same_under_a_comma_locale() {
	localedef -i de_DE -f UTF-8 "$PWD/de_DE.UTF-8" || skip 'the locales package is not installed'
	mkdir plain 'in German'
	(cd plain && LC_ALL=C.UTF-8 make_all)
	export LOCPATH=$PWD LC_ALL=de_DE.UTF-8
	[ "$(/usr/bin/printf %.1f 1)" = 1,0 ]
	(cd 'in German' && make_all)
	diff -r --no-dereference plain 'in German'
	quick_recipe 'repeats = 1' 'runtime = 0.3s' 'arrays = 1' >r.ini
	rigfit profile r.ini -o out
	holds out/results.json '.points[0] | .iops > 0 and .seconds > 0.25'
}

load_in_chromium() {
	command -v chromium >/dev/null || skip 'Chromium is not installed'
	echo '<img src="absent.png"><script>oops(</script>' >bad.html
	if "$ROOT/t/page_check.py" bad.html >faults; then return 1; fi
	has faults 'a request for'
	has faults SyntaxError
	pages=("$WORK/a folder"/*.html)
	[ ${#pages[@]} = "$(grep -l 'page_start(' "$ROOT"/plots/*_page.c "$ROOT/plots/report/report.c" | wc -l)" ]
	"$ROOT/t/page_check.py" "${pages[@]}"
}

check "measures under awkward names" measure
check "names stay text in every page, plot and CSV" names_stay_text
check "every page and table is the same under a comma-decimal locale" same_under_a_comma_locale
check "every kind of page loads in Chromium, with no error and no request" load_in_chromium
done_testing

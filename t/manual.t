#!/bin/bash
# Runs every rigfit command in the README and the manual as it is written, but for those under
# sudo, which need real disks, and for those that need other hosts, which t/hosts.t stands in for.
. "$(dirname "$0")/lib.sh"

# The files that the manual supposes its reader to have.
furnish() {
	mkdir -p bin runs/chain1
	ln -s "$RIGFIT" bin/rigfit
	ln -s "$ROOT/recipes" recipes
	PATH=$PWD/bin:$PATH
	# The demo itself, with shorter points: a recipe in the present folder comes before a shipped one.
	sed 's/^runtime.*/runtime = 200ms/; s/^ramp.*/ramp = 0/; s/^idle.*/idle = 100ms/; s/^repeats.*/repeats = 1/
		s/x 64M/x 4M/; s/^latency_time.*/latency_time = 20s/' recipes/demo.ini >demo.ini
	[ -e "$WORK/lab" ] || rigfit profile demo -o "$WORK/lab"
	for name in lab lab-2 later-run disks; do cp -r "$WORK/lab" $name; done
	cp lab/points/randread-n2-r1/fio.json runs/chain1/n2.json
	seq 0 4999 | awk '{ printf "%.0f,exch,%d,%s,%d,8192,900\n", 1281663720000 + $1 * 1e5, $1 % 2,
		($1 % 9 ? "Read" : "Write"), $1 * $1 % 997 * 65536 }' | gzip >exchange.csv.gz
	printf '%s\n' 100,8,8,0,1 101,2048,16,1,1 >table.csv
	awk '/^```ini/ { keep = 1; next } /^```/ { keep = 0 } keep' "$ROOT/docs/hot-spots.md" >fabric.ini
}

commands_in() {
	awk '/^```/ { inside = !inside; next } inside && /^(\.\/rigfit|rigfit|mkdir|tar) / && !/hosts\.ini/' "$1"
}

runs_page() {
	local line status
	furnish
	# The program on PATH, since the helper of that name takes no exit code but 0.
	unset -f rigfit
	while read -r line; do
		echo "$line"
		status=0
		eval "${line#./}" >stdout 2>stderr </dev/null || status=$?
		# 3 is an answer, which for these depends on the machine's noise.
		[[ $status = 0 || ($status = 3 && $line = *--max-error*) ]]
	done < <(commands_in "$1")
}

links_and_targets_exist() {
	cd "$ROOT"
	for page in README.md docs/*.md; do
		grep -oE '\]\([^):]*\)' "$page" | tr -d '])(' | while IFS='#' read -r file anchor; do
			file=$(dirname "$page")/${file:-$(basename "$page")}
			[ -e "$file" ] || { echo "$page: $file" && false; }
			[ -z "$anchor" ] || grep -qixE "#+ ${anchor//-/[^a-z0-9]+}" "$file" || { echo "$page: $anchor" && false; }
		done
		grep -oE '(^|`|sudo )make [a-z-]+' "$page" | sed 's/.*make //' | while read -r target; do
			grep -q "^$target:" Makefile || { echo "$page: make $target" && false; }
		done
	done
}

for page in "$ROOT/README.md" "$ROOT"/docs/*.md; do
	[ -z "$(commands_in "$page")" ] || check "the commands of ${page#"$ROOT"/} run" runs_page "$page"
done
check "every link and make target in the manual exists" links_and_targets_exist
done_testing

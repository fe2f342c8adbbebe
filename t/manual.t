#!/bin/bash
# Runs the commands of the README, the manual and --help, installed and outside the checkout, and
# compares what the manual shows. Those under sudo need real disks, and are left out.
. "$(dirname "$0")/lib.sh"

# fenced PAGE KIND N: its Nth block of that kind.
fenced() {
	awk -v kind="\`\`\`$2" -v n="$3" '/^```/ { keep = $0 == kind && ++seen == n; next } keep' "$ROOT/docs/$1"
}

# The files that the manual supposes its reader to have.
furnish() {
	[ -e "$WORK/usr" ] || make_in_checkout install PREFIX="$WORK/usr"
	PATH=$WORK/usr/bin:$PATH
	# The demo itself, with shorter points.
	sed 's/^runtime.*/runtime = 200ms/; s/^ramp.*/ramp = 0/; s/^idle.*/idle = 100ms/; s/^repeats.*/repeats = 1/
		s/x 64M/x 4M/; s/^latency_time.*/latency_time = 8s/' "$ROOT/recipes/demo.ini" >"$WORK/short.ini"
	[ -e "$WORK/lab" ] || rigfit profile "$WORK/short.ini" -o "$WORK/lab"
	for name in lab lab-2 later-run; do cp -r "$WORK/lab" $name; done
	fenced walkthrough.md ini 2 >prices.conf
	fenced predicted-against-measured.md csv 1 >published.csv
	# The program on PATH, since the helper of that name takes no exit code but 0.
	unset -f rigfit
}

# Exit code 3 is an answer.
answers() {
	echo "$1"
	LC_ALL=C bash -c "$1" >stdout 2>stderr </dev/null || [ $? = 3 ]
}

# shows FILE: stdout is those lines, in which "..." stands for anything.
shows() {
	local shown printed
	shown=$(sed 's/[][\\*?(]/\\&/g' "$1" | sed -z 's/\(^\|\n\)\.\.\.\n/\1*/g; s/\.\.\./*/g')
	printed=$(sed 's/ *$//' stdout)
	# shellcheck disable=SC2053 # it is a pattern
	[[ $printed == $shown || $printed$'\n' == $shown ]] || { diff "$1" stdout && false; }
}

runs_page() {
	furnish
	mkdir shown
	awk '/^```/ { inside = $0 == "```console"; next } !inside { next }
		/^\$ / { name = sprintf("shown/%03d", ++n); goes_on = 1; printf "" >name; $0 = substr($0, 3) }
		{ print >(goes_on ? name ".sh" : name); goes_on = goes_on && /\\$/ }' "$1"
	for script in shown/*.sh; do
		answers "$(cat "$script")"
		shows "${script%.sh}"
	done
}

examples_in_help_and_recipes() {
	furnish
	cp "$WORK/short.ini" demo.ini
	mv lab out
	for command in $(rigfit --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p' | grep -vx init); do
		rigfit "$command" --help | sed -n 's/^  \(rigfit .*\)/\1/p'
	done | sort -s -k 2,2 >examples
	[ "$(wc -l <examples)" -ge 19 ]
	while read -r line; do answers "$line"; done <examples
	sed -n 's/^# *\(rigfit profile [a-z-]*\) .*/\1 --dry-run/p' "$ROOT"/recipes/*.ini >examples
	while read -r line; do answers "$line"; done <examples
}

the_walkthroughs_recipe_has_a_plan() {
	fenced walkthrough.md ini 1 | sed 's|^disks = /.*|files = 2 x 1M|; /^purge/d' >lab.ini
	rigfit profile lab.ini -o lab --dry-run
	has stdout '4 arrays in a chain of 2'
	fenced hot-spots.md ini 1 >fabric.ini
	rigfit hotspots --fabric fabric.ini --show-fabric
	has stdout 8,8,4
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
	if grep -qx '```console' "$page"; then check "${page#"$ROOT"/} shows what its commands print" runs_page "$page"; fi
done
check "the examples in --help and in the recipes work" examples_in_help_and_recipes
check "the manual's own files can be used" the_walkthroughs_recipe_has_a_plan
check "every link and make target in the manual exists" links_and_targets_exist
done_testing

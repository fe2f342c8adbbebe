#!/bin/bash
# Users' text on its way to the terminal, and what decode says of a file that lost only padding.
. "$(dirname "$0")/lib.sh"

# An escape, a bell, a return, a backspace, DEL, and the one-character form of "ESC [".
NASTY=$'\033[2Jx\a\r\b\177\xc2\x9b1m'
SHOWN='?[2Jx??????1m'

is_clean() {
	if LC_ALL=C grep -aP '[\x00-\x08\x0b-\x1f\x7f]|\xc2[\x80-\x9f]' "$@" | cat -v | grep .; then return 1; fi
}

# says ARGUMENT...: as text and as JSON, the command answers, and prints no control character.
says() {
	local json status
	for json in --json ''; do
		status=0
		rm -rf new*
		"$RIGFIT" "$@" $json >stdout 2>stderr || status=$?
		[ $status = 0 ] || [ $status = 3 ]
		[ -s stdout ]
		is_clean stdout stderr
		[ -z "$json" ] || holds stdout .
	done
}

# Results whose rig, workload, caveat and warnings have that text.
nasty_results() {
	paper_results plain
	mkdir "$1"
	jq --arg t "$NASTY" '.rig += {name: $t, caveats: [$t]} | .workloads = {($t): .workloads.w} |
		.points[] += {workload: $t, warnings: [$t]}' plain/results.json >"$1/results.json"
}

answers_from_stored_files() {
	local profile=p$NASTY.json
	nasty_results "lab$NASTY"
	says fit "lab$NASTY" -o "$profile"
	has stdout "$SHOWN, measured"
	says predict -p "$profile" --workload "$NASTY" --arrays 12
	has stdout "$SHOWN"
	says explore -p "$profile" --workload "$NASTY" --slots 2 --ssds 48
	says diff "$profile" "$profile"
	says validate "lab$NASTY" -p "$profile"
	says report "lab$NASTY" -o "new$NASTY.html"
	has stdout "new$SHOWN.html"
	says export "lab$NASTY"
	says export "lab$NASTY" --all
	printf '%s\n' workload,arrays,iops $'\033[1mw,1,100' >"in$NASTY.csv"
	says import "in$NASTY.csv" -o "new$NASTY" --name "$NASTY"
}

answers_from_traces_and_shards() {
	printf '%s\n' time_s,volume,op,offset,size $'0,\033[1ma,R,0,4096' $'1,\xc2\x9b1mb,W,0,4096' >"t$NASTY"
	says trace "t$NASTY" --recipe "new$NASTY.ini"
	has stdout "t$SHOWN: 2 requests"
	has stdout '?[1ma'
	says cache "t$NASTY" -o "new$NASTY.html"
	says hotspots "t$NASTY"
	says protect encode "t$NASTY" -o "new$NASTY" --shape 2+1
	has stdout "new$SHOWN"
	mv "new$NASTY" shards
	says protect verify shards
	rigfit protect decode shards -o -
	cmp stdout "t$NASTY"
}

answers_from_recipes() {
	{ printf '[rig]\nname = \033[2Jr\n' && quick_recipe 'repeats = 1' | sed $'s/^.workload w/&\033c/'; } >"r$NASTY.ini"
	says run "r$NASTY.ini" --dry-run -o "new$NASTY"
}

json_keeps_the_text() {
	nasty_results lab
	rigfit export lab --json
	holds stdout '.rig.name == $t and (.workloads | keys) == [$t]' --arg t "$NASTY"
}

# The name is longer than a buffer, whose ends fall within its characters.
leaves_other_scripts_alone() {
	local name
	name=$(printf 'é漢😀%.0s' {1..4000})
	paper_results lab
	jq --arg name "$name" '.rig.name = $name' lab/results.json >named && mv named lab/results.json
	rigfit export lab --json
	holds stdout '.rig.name == $name' --arg name "$name"
	rigfit fit lab
	has stdout "$name"
}

fails_when_stdout_is_full() {
	local status=0
	"$RIGFIT" trace example >/dev/full 2>stderr || status=$?
	[ $status = 1 ]
	has stderr 'cannot write the output: No space left'
}

# A stripe's data fills its cells in turn, 64 bytes at least in each: here cells 0 and 1 of 5.
survives_the_loss_of_padding() {
	local flag
	seq 40 >file
	rigfit protect encode file -o s --shape 5+1
	cp -r s pristine
	rm s/[0234].shard
	for flag in --force --salvage; do
		rigfit protect decode s -o "back$flag" $flag
		has stdout 'The file is whole'
		cmp file "back$flag"
		rigfit protect decode s -o - $flag
		cmp file stdout
	done
	rigfit protect decode s -o back --salvage --json
	holds stdout '.repairable and .lost_stripes == 0 and .holes == [] and (.damaged | length) == 4'
	rigfit_exits 3 protect verify s
	rigfit protect repair s
	diff -r s pristine
	rm s/[0134].shard
	rigfit_exits 3 protect decode s -o lost --salvage --json
	holds stdout '.holes == [{offset: 0, bytes: $bytes}]' --argjson bytes "$(wc -c <file)"
}

# Of two stripes of 4 x 1 KiB the second has one byte, and its shards are cut.
survives_it_in_a_last_stripe() {
	seq 2000 | head -c 4097 >file
	rigfit protect encode file -o s --shape 4+1 --block-size 1k
	truncate -s -1 s/[1234].shard
	rigfit protect decode s -o back
	cmp file back
	rm s/[23].shard
	rigfit_exits 3 protect decode s -o holed --salvage --json
	holds stdout '.holes == [{offset: 2048, bytes: 2048}] and .lost_stripes == 1'
}

shared_cases() {
	[ -e "$SHARED/cases/text-escape-codes" ] || skip "the cases are not in $SHARED"
	cp "$SHARED/cases/text-escape-codes/a.csv" .
	rigfit import a.csv -o lab --name $'\033[31mred'
	says fit lab
	has stdout '?[31mred, measured'
	says report lab -o new.html
	says diff lab lab
	says explore -p lab/profile.json --slots 1 --target 1000 --disks-per-array 3
	echo hello >in
	rigfit protect encode in -o sh --shape 4+1
	rm sh/[23].shard
	rigfit protect decode sh -o out --salvage
	has stdout whole
	cmp in out
}

check "prints no control character from stored files" answers_from_stored_files
check "prints none from traces or paths, and a decoded file as it is" answers_from_traces_and_shards
check "prints none from a recipe" answers_from_recipes
check "escapes them in JSON, and loses nothing" json_keeps_the_text
check "leaves the letters of other scripts alone" leaves_other_scripts_alone
check "fails when the output cannot be written" fails_when_stdout_is_full
check "says that a file is whole when only padding is lost" survives_the_loss_of_padding
check "and when that is in the last of several stripes" survives_it_in_a_last_stripe
check "the shared cases give their right answers" shared_cases
done_testing

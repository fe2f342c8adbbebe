#!/bin/bash
# The command line itself.
. "$(dirname "$0")/lib.sh"

help_everywhere() {
	rigfit --help
	commands=$(sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p' stdout)
	[ "$(echo "$commands" | wc -l)" -ge 5 ]
	for command in $commands; do
		rigfit "$command" --help
		has stdout "Usage: rigfit $command"
		has stdout "  rigfit $command"
		has stdout --json
	done
}

version() {
	rigfit --version
	grep -qE '^rigfit [0-9]+\.[0-9]+\.[0-9]+$' stdout
}

bad_usage() {
	rigfit_exits 2
	refuses 'did you mean "predict"?' prdict
	refuses 'did you mean "--dry-run"?' run x.ini --dryrun
	refuses 'RECIPE is missing' run
	refuses 'unexpected argument "b"' run a b
	refuses '--output needs a value' run a -o --json
	refuses '--output is given twice' run a -o x -o y
	refuses '--profile PROFILE is missing' predict --arrays 3
	refuses 'cannot read absent.ini: No such file' run absent.ini
}

full_stdout() {
	status=0
	"$RIGFIT" --help >/dev/full 2>stderr || status=$?
	[ $status = 1 ]
	has stderr 'cannot write the output'
}

check 'every command has help with an example' help_everywhere
check 'prints its version' version
check 'bad usage exits 2 and says what to do' bad_usage
check 'output that cannot be written is a failure' full_stdout
done_testing

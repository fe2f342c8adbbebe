#!/bin/sh
# Runs test files through prove, and ends with what was skipped and why.
# Usage: prove.sh [PROVE FLAG...] FILE...
set -eu
folder=$(mktemp -d "${TMPDIR:-/var/tmp}/rigfit-tests.XXXXXX")
trap 'rm -rf "$folder"' EXIT
trap 'exit 130' INT TERM
mkdir "$folder/tap" "$folder/fio" "$folder/bin"
# jq 1.6 takes 30 ms to start, and the tests start it thousands of times. They must pass with either.
if [ "$(jq --version)" = jq-1.6 ] && gojq=$(command -v gojq); then ln -s "$gojq" "$folder/bin/jq"; fi
export REAL_FIO FIO_ANSWERS="$folder/fio" PERL_TEST_HARNESS_DUMP_TAP="$folder/tap"
REAL_FIO=$(command -v fio)
fio --version >"$FIO_ANSWERS/version"

status=0
PATH=$(cd "$(dirname "$0")" && pwd)/bin:$folder/bin:$PATH prove --exec run-test "$@" || status=$?

cd "$folder/tap"
grep -riE '^(not )?ok .*# *skip' . | sort >../skipped
if [ -s ../skipped ]; then
	echo "Skipped $(wc -l <../skipped):"
	sed -E 's|^\./|  |; s/:(not )?ok [0-9]+( -)?/:/; s/ *# *SKIP */\n      /I' ../skipped
else
	echo 'Nothing was skipped.'
fi
exit $status

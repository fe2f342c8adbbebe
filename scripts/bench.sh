#!/bin/bash
# Runs the benchmarks in t/perf, or those named in $BENCHMARKS, and prints their rows as one table.
set -eu -o pipefail
cd "$(dirname "$0")/.."

{
	printf 'Benchmark (measured)\tUnit\trigfit\tBeside\tIts figure\tRatio\n'
	for benchmark in ${BENCHMARKS:-overhead sampling accuracy limits latency explore sizes protect cache hotspots}; do
		echo "Running t/perf/$benchmark.sh" >&2
		"t/perf/$benchmark.sh"
	done
} | awk -F '\t' '{ for (i = 1; i <= 6; i++) { cell[NR, i] = $i; if (length($i) > width[i]) width[i] = length($i) } }
	END {
		for (row = 1; row <= NR; row++)
			for (i = 1; i <= 6; i++)
				printf "%" (i == 3 || i > 4 ? "" : "-") width[i] "s%s", cell[row, i], (i < 6 ? "  " : "\n")
	}'

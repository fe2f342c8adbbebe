#!/bin/sh
# Makes the man pages from the program's own help and from the manual, so that they cannot drift.
# Usage: man.sh PROGRAM FOLDER
# shellcheck disable=SC2016 # the backticks are Markdown's
set -eu
program=$1 folder=$2
docs=$(dirname "$0")/../docs
date=$(sed -n 's/^ -- .*>  //p' "$docs/../debian/changelog" | head -n 1)
mkdir -p "$folder"

# page NAME SECTION SUMMARY <MARKDOWN: links lose their targets, which are the manual's files.
page() {
	{
		printf '# NAME\n\n%s - %s\n\n' "$1" "$3"
		sed -E 's/\[([^]]*)\]\([^)]*\)/\1/g'
		printf '\n# SEE ALSO\n\nrigfit(1), rigfit-recipe(5), rigfit-formats(5), fio(1), mdadm(8),\n'
		printf 'and the manual in share/doc/rigfit.\n'
	} | lowdown -s -Tman --out-no-smarty --parse-no-metadata -M "title=$1" -M "section=$2" \
		-M "date=$(date -u -d "$date" +%F)" -M "source=$("$program" --version)" | preconv -e UTF-8 |
		sed '/^\.lf /d' >"$folder/$1.$2"
}

# A page of the manual. Its tables become lists, since their rows are too wide for a terminal.
from_manual() {
	echo '# DESCRIPTION'
	awk -F ' *\\| *' 'NR == 1 { next }
		!/^\|/ { rows = 0; print; next }
		++rows == 1 { split($0, heads); next }
		rows == 2 { next }
		{
			keyed = heads[2] == "Section"
			if (keyed && $2 != "") section = $2
			term = keyed ? section " " $3 : $2
			text = $(NF - 1)
			for (i = 3 + keyed; i < NF - 1; i++)
				if ($i != "") text = text (text == "" ? "" : ". ") heads[i] ": " $i
			printf "\n%s\n: %s\n", term, (text == "" ? "As named" : text)
		}' "$docs/$1"
}

{
	cat <<-'END'
		# SYNOPSIS

		**rigfit** *COMMAND* [*ARGUMENTS*]

		# DESCRIPTION

		rigfit drives fio over a small storage rig, fits a model to the results, and predicts
		how hundreds of SSDs will perform on each way of cabling them. Every figure says whether
		it was measured, fitted, simulated, extrapolated or assumed.

		A *RECIPE* or a *PROFILE* may be the name of one that comes with rigfit, such as
		**demo** or **paper**.

		# COMMANDS
	END
	for command in $("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'); do
		printf '\n## %s\n\n' "$command"
		"$program" "$command" --help | sed -E -e 's/^Usage: (.*)/`\1`/; t' -e '/^(Flags|Example):$/d' \
			-e 's/^  (rigfit .*)/Example: `\1`/; t' -e 's/[][*_<]/\\&/g' \
			-e 's/^  (-.,)? +(--[a-z-]+( [^ ]+)?) +(.*)/\n\1 **\2**\n: \4/; s/^\n /\n/; s/^  +//'
	done
	cat <<-'END'

		# EXIT STATUS

		0 done, 1 failed, 2 bad usage or input, 3 the answer is no.

		# ENVIRONMENT

		NO\_COLOR
		: If it is not empty, errors and warnings have no colour, even on a terminal.

		TMPDIR
		: Where fio checks a recipe's workloads.
	END
} | page rigfit 1 'profile a small storage rig, and predict a large one'
from_manual recipes.md | page rigfit-recipe 5 'what rigfit is to measure, and on what'
from_manual formats.md | page rigfit-formats 5 "rigfit's results, profiles and shards"

# shellcheck shell=bash
# Bash completion for rigfit. Commands and flags come from its help.

_rigfit() {
	local word=$2 words
	if ((COMP_CWORD == 1)); then
		words="$("$1" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p') --help --version"
	elif [[ $word == -* ]]; then
		words=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  ... \(--[a-z-]*\) .*/\1/p')
	elif [[ $3 == protect ]]; then
		words='encode verify repair decode bench'
	fi
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _rigfit rigfit

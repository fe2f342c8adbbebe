# shellcheck shell=bash
# Bash completion for rigfit. Commands and flags come from its help, and names from what it ships.

# _rigfit_shipped PROGRAM INSTALLED_FOLDER CHECKOUT_FOLDER SUFFIX
_rigfit_shipped() {
	local here file
	here=$(dirname "$(readlink -f "$(command -v "$1")")")
	for file in "$here/../share/rigfit/$2"/*."$4" "$here/$3"/*."$4"; do
		[ ! -e "$file" ] || basename "$file" ".$4"
	done
}

_rigfit() {
	local word=$2 words
	if ((COMP_CWORD == 1)); then
		words="$("$1" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p') --help --version"
	elif [[ $word == -* ]]; then
		words=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  ... \(--[a-z-]*\) .*/\1/p')
	elif [[ $3 == protect ]]; then
		words='encode verify repair decode bench'
	elif [[ $3 == @(run|profile) ]]; then
		words=$(_rigfit_shipped "$1" recipes recipes ini)
	elif [[ $3 == @(-p|--profile|--*-profile) ]]; then
		words=$(_rigfit_shipped "$1" reference results/reference json)
	fi
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
	# Bash offers files only where nothing else fits.
	if ((COMP_CWORD > 1 && ${#COMPREPLY[@]})) && [[ $word != -* && $3 != protect ]]; then
		compopt -o filenames 2>/dev/null || true
		mapfile -t -O ${#COMPREPLY[@]} COMPREPLY < <(compgen -f -- "$word")
	fi
}

complete -o default -F _rigfit rigfit

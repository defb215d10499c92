# shellcheck shell=bash
# Completes the words that follow the program's name. With no match, the shell offers files.
_ait_complete_words() {
	local line
	COMPREPLY=()
	while IFS= read -r line; do
		line=${line%%$'\t'*}
		# Bash replaces only what follows an equals sign.
		COMPREPLY+=("${line#*=}")
	done <<<"$(command git-ait complete -- "$@" 2>/dev/null)"
	[[ -n ${COMPREPLY[0]} ]] || COMPREPLY=()
}

_ait_complete() { _ait_complete_words "${COMP_WORDS[@]:1:COMP_CWORD}"; }

# Git's own completion calls this, with the line in `words`.
# shellcheck disable=SC2154
_git_ait() {
	local start=${__git_cmd_idx:-1}
	_ait_complete_words "${words[@]:start+1:cword-start}"
	[[ ${#COMPREPLY[@]} == 0 ]] || COMPREPLY=("${COMPREPLY[@]/%/ }")
}

# Stands in while nothing completes git. Status 124 has bash try again, with the loader that has turned up since.
_ait_complete_git() {
	COMPREPLY=()
	if complete -p -D >/dev/null 2>&1; then
		complete -r git
		return 124
	fi
	[[ ${COMP_WORDS[1]} != ait || $COMP_CWORD -lt 2 ]] || _ait_complete_words "${COMP_WORDS[@]:2:COMP_CWORD-1}"
}

complete -o default -F _ait_complete git-ait ait
complete -p git >/dev/null 2>&1 || complete -p -D >/dev/null 2>&1 || complete -o bashdefault -o default -F _ait_complete_git git

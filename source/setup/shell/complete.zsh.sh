# Zsh's completion of git calls the function of this name too.
_git-ait() {
	local -a found
	found=(${(f)"$(command git-ait complete -- "${(@Q)words[2,CURRENT]}" 2>/dev/null)"})
	found=("${(@)${(@)found//:/\\:}/$'\t'/:}")
	if [[ -n ${found[1]-} ]]; then
		_describe -V 'git ait' found
	else
		_files
	fi
}

# The completion that comes with git calls this one, in ksh emulation.
_git_ait() {
	emulate -L zsh
	compadd -- ${${(f)"$(command git-ait complete -- "${(@Q)words[${words[(i)ait]}+1,cword+1]}" 2>/dev/null)"}%%$'\t'*} && _ret=0
}

# compinit may run later in the start-up files than this does.
_ait_define_completion() {
	emulate -L zsh
	(( $+functions[compdef] )) || return 0
	compdef _git-ait git-ait ait
	precmd_functions=(${precmd_functions:#_ait_define_completion})
}

typeset -ga precmd_functions
precmd_functions+=(_ait_define_completion)

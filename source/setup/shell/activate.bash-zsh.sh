# shellcheck shell=bash
# Builtins only: nothing here starts a program at start-up or at a prompt.

# Sets _ait_shims to the wrappers of the repository around this folder, if this user ran `git ait init` in it.
_ait_locate() {
	local folder=$PWD parent git line theirs state=${XDG_STATE_HOME-}
	_ait_shims=
	until [[ -e $folder/.git ]]; do
		[[ -d $folder/.. && ! ${folder:-/} -ef $folder/.. ]] || return 0
		parent=${folder%/*}
		# Past a symbolic link, the name no longer says what the parent is.
		[[ ${parent:-/} -ef $folder/.. ]] || parent=$folder/..
		folder=$parent
	done

	git=$folder/.git
	if [[ -f $git ]]; then
		IFS= read -r line <"$git" || :
		git=${line#gitdir: }
		[[ $git == /* ]] || git=$folder/$git
		[[ ! -f $git/commondir ]] || git=${git%/worktrees/*}
	fi

	[[ $state == /* ]] || state=${HOME-}/.local/state
	[[ $git == /* && $git != *:* && -f $git/ait/shell-key && ! -L $git/ait/shell-key && -O $git/ait/shell-key ]] || return 0
	if IFS= read -r theirs <"$git/ait/shell-key" && IFS= read -r line <"$state/ait/shell-key" && [[ -n $line && $line == "$theirs" ]]; then
		_ait_shims=$git/ait/shims
		# Many programs drop a `..` in PATH together with the name before it, which is wrong after a link.
		[[ $git != */../* ]] || _ait_resolve_shims
	fi
} 2>/dev/null

# Wrappers are known by their place, not remembered, since leaving a virtual environment brings back an old PATH.
_ait_set_path() {
	local rest=${PATH-}: entry kept=
	_ait_locate
	[[ -n $_ait_shims || $rest == */ait/shims:* ]] || return 0
	while [[ -n $rest ]]; do
		entry=${rest%%:*}
		rest=${rest#*:}
		[[ $entry == /*/ait/shims && (-e ${entry%/*}/shell-key || ! -d $entry) ]] || kept=$kept:$entry
	done
	kept=${_ait_shims:+:$_ait_shims}$kept
	PATH=${kept#:}
}

# ait-vcs has a program of this name, which keeps it outside our repositories.
if ! typeset -f ait >/dev/null; then
	function ait {
		if [[ -z $_ait_shims ]] && _ait_has_program ait; then
			command ait "$@"
		elif [[ ${1-} == cd ]]; then
			local folder
			folder=$(command git-ait open --path "${2-latest}") && cd -- "$folder" || return
		else
			command git-ait "$@"
		fi
	}
fi

export AIT_SHELL=1

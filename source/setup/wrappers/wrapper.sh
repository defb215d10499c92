#!/bin/sh
# git-ait wrapper
# It makes each coding run an attempt. `git ait init` rewrites this file, and `git ait uninstall` removes it.
# Every name starts with ait_, since assigning to an exported variable would change it for the agent.
# shellcheck disable=SC3013 # Every sh has -ef.

ait_is_wrapper() {
	{ read -r ait_line && [ "$ait_line" = '#!/bin/sh' ] && read -r ait_line && [ "$ait_line" = '# git-ait wrapper' ]; } 2>/dev/null <"$1"
}

# Sets ait_found to the first program of this name on PATH that is no wrapper.
ait_find() {
	ait_rest=${PATH-}:
	while [ -n "$ait_rest" ]; do
		ait_found=${ait_rest%%:*}
		ait_found=${ait_found:-.}/$1
		ait_rest=${ait_rest#*:}
		if [ -f "$ait_found" ] && [ -x "$ait_found" ] && ! ait_is_wrapper "$ait_found"; then
			return 0
		fi
	done
	return 1
}

# The program may be a version manager's shim that searches PATH in its turn, and would come back here for ever.
ait_leave_path() {
	ait_rest=$PATH:
	ait_kept=
	while [ -n "$ait_rest" ]; do
		case ${ait_rest%%:*} in
			*ait/shims | *ait/shims/) ait_is_wrapper "${ait_rest%%:*}/$ait_name" || ait_kept=$ait_kept:${ait_rest%%:*} ;;
			*) ait_kept=$ait_kept:${ait_rest%%:*} ;;
		esac
		ait_rest=${ait_rest#*:}
	done
	PATH=${ait_kept#:}
}

ait_among() {
	ait_word=$1
	shift
	for ait_other do
		[ "$ait_word" != "$ait_other" ] || return 0
	done
	return 1
}

ait_is_run() {
	ait_expects=subcommand
	for ait_argument do
		[ "$ait_argument" != -- ] || break
		case $ait_argument in
			-*) ! ait_passes_flag "${ait_argument%%=*}" || return 1 ;;
		esac
		case $ait_expects:$ait_argument in
			value:*) ait_expects=subcommand ;;
			subcommand:-*) ! ait_takes_value "$ait_argument" || ait_expects=value ;;
			subcommand:*)
				! ait_passes_subcommand "$ait_argument" || return 1
				ait_expects=nothing
				;;
		esac
	done
}

# Whether this is a checkout of the wrapper's own repository that has a commit, and is no workspace.
ait_is_at_home() {
	ait_find git && ait_git=$ait_found || return 1
	ait_answers=$("$ait_git" rev-parse --is-inside-work-tree --path-format=absolute --git-dir --git-common-dir --show-prefix --verify --quiet HEAD 2>/dev/null) || return 1
	for ait_question in inside own common prefix; do
		ait_answer=${ait_answers%%"$ait_newline"*}
		ait_answers=${ait_answers#*"$ait_newline"}
		case $ait_question in
			inside) [ "$ait_answer" = true ] ;;
			own) [ ! -f "$ait_answer/ait-attempt" ] && [ ! -f "$ait_answer/ait-scratch" ] ;;
			common) [ "$ait_folder" -ef "$ait_answer/ait/shims" ] || [ "$ait_answer" -ef "$("$ait_git" -C "$ait_folder" rev-parse --path-format=absolute --git-common-dir 2>/dev/null)" ] ;;
			prefix) [ "${ait_answer#.ait/}" = "$ait_answer" ] ;;
		esac || return 1
	done
}

# Asking Node is quick. Only in doubt is git-ait itself tried, since it may have been installed with a Node of its own.
ait_can_start() {
	ait_version=$("$ait_node" --version 2>/dev/null </dev/null)
	case $ait_version in
		v20.19.* | v20.[2-9][0-9].* | v2[1-9].* | v[3-9][0-9].*) ;;
		*) "$ait_found" version >/dev/null 2>&1 </dev/null ;;
	esac
}

ait_newline='
'
case $0 in
	*/*) ait_folder=${0%/*} ;;
	*) ait_folder=. ;;
esac

# @agent

if ! ait_find "$ait_name"; then
	echo "git ait: $ait_name is not on PATH, only its wrapper is." >&2
	exit 127
fi
ait_real=$ait_found

if [ -z "${AIT_ATTEMPT_ID-}" ] && ait_among "${AIT_DISABLE-}" '' 0 false && ait_choose "$@" && ait_is_at_home; then
	if ! { ait_find node && ait_node=$ait_found; }; then
		ait_problem='node is not on PATH'
	elif ! ait_find git-ait; then
		ait_problem='git-ait is not on PATH'
	elif ! ait_can_start; then
		ait_problem="needs Node 20.19 or later, but $ait_node is ${ait_version:-not working}"
	else
		exec "$ait_found" run --adapter "$ait_adapter" -- "$ait_name" "$@"
	fi
	printf 'git ait: %s, so %s runs in your checkout, unrecorded.\n' "$ait_problem" "$ait_name" >&2
fi

ait_leave_path
exec "$ait_real" "$@"

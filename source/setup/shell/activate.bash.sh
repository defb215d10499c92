# shellcheck shell=bash
_ait_has_program() { type -P "$1" >/dev/null; }

_ait_resolve_shims() { _ait_shims=$(builtin cd -P -- "$_ait_shims" && builtin pwd) || _ait_shims=; }

_ait_activate() {
	local status=$?
	_ait_set_path
	return "$status"
}

# It goes last, after whatever else changes PATH. The variable keeps an exported PROMPT_COMMAND harmless in other shells.
# shellcheck disable=SC2016,SC2128,SC2178,SC2179
_ait_hook_prompt() {
	_ait_prompt=_ait_activate
	if [[ ${PROMPT_COMMAND[*]-} == *_ait_prompt* ]]; then
		return 0
	elif ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 501)) && [[ -z ${PROMPT_COMMAND+set} || ${PROMPT_COMMAND[*]@a} != *x* ]]; then
		# An element of its own outlasts a later PROMPT_COMMAND=….
		PROMPT_COMMAND[0]=${PROMPT_COMMAND[0]-}
		PROMPT_COMMAND+=('${_ait_prompt-}')
	else
		PROMPT_COMMAND=${PROMPT_COMMAND:+$PROMPT_COMMAND$'\n'}'${_ait_prompt-}'
	fi
}

# No prompt comes between the two halves of `cd repo && claude`, and bash has no hook for a change of folder.
# These functions may be copied into a shell that lacks the rest.
for _ait_name in cd pushd popd; do
	typeset -f "$_ait_name" >/dev/null ||
		eval "function $_ait_name { builtin $_ait_name \"\$@\" || return; if typeset -f _ait_set_path >/dev/null; then _ait_hook_prompt; _ait_set_path; fi; }"
done
unset _ait_name

_ait_hook_prompt
_ait_set_path

_ait_has_program() { whence -p "$1" >/dev/null; }

_ait_resolve_shims() { _ait_shims=${_ait_shims:P}; }

_ait_activate() {
	emulate -L zsh
	_ait_set_path
}

# Again before each command, since a later hook may have put something else first on PATH.
typeset -ga precmd_functions chpwd_functions preexec_functions
precmd_functions=(${precmd_functions[@]:#_ait_activate} _ait_activate)
chpwd_functions=(${chpwd_functions[@]:#_ait_activate} _ait_activate)
preexec_functions=(${preexec_functions[@]:#_ait_activate} _ait_activate)
_ait_activate

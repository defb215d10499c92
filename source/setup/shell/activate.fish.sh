# Builtins only: nothing here starts a process at start-up or at a prompt.

# Prints the wrappers of the repository around this folder, if this user ran `git ait init` in it.
function _ait_locate
	set -l folder (pwd -P 2>/dev/null)
	string match -q '/*' -- "$folder"; or return
	while not test -e "$folder/.git"
		test -n "$folder"; or return
		set folder (string replace -r '/[^/]*$' '' -- "$folder")
	end

	set -l git "$folder/.git"
	if test -f $git -a -r $git
		read -l line <$git
		set git (string replace 'gitdir: ' '' -- "$line")
		string match -q '/*' -- "$git"; or set git "$folder/$git"
		test -f "$git/commondir"; and set git (string replace -r '/worktrees/[^/]*$' '' -- "$git")
	end

	set -l state $XDG_STATE_HOME
	string match -q '/*' -- "$state"; or set state "$HOME/.local/state"
	set -l key "$git/ait/shell-key"
	string match -q '*:*' -- $key; and return
	test -f $key -a -r $key -a -O $key -a ! -L $key -a -r "$state/ait/shell-key"; or return
	read -l theirs <$key
	read -l own <"$state/ait/shell-key"
	test -n "$own"; and test "$own" = "$theirs"; and echo "$git/ait/shims"
end

# Wrappers are known by their place, not remembered, since leaving a virtual environment brings back an old PATH.
function _ait_activate --on-variable PWD --on-event fish_prompt --on-event fish_preexec
	set -g _ait_shims (_ait_locate)
	set -l kept $_ait_shims
	for entry in $PATH
		if string match -q '/*/ait/shims' -- $entry
			test -d $entry -a ! -e $entry/../shell-key; or continue
		end
		set -a kept $entry
	end
	test "$kept" = "$PATH"; or set -gx PATH $kept
end

# ait-vcs has a program of this name, which keeps it outside our repositories.
if not functions -q ait
	function ait
		if test -z "$_ait_shims"; and command -q ait
			command ait $argv
		else if test "$argv[1]" = cd
			set -l folder (command git-ait open --path $argv[2..-1]); and cd $folder
		else
			command git-ait $argv
		end
	end
end

set -gx AIT_SHELL 1
_ait_activate

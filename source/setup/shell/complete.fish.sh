# Completes the words that follow the program's name. With no match, it offers files.
function _ait_complete
	set -l words (commandline -opc)
	set -l current (commandline -ct)
	test $words[1] = git; and set -e words[1]
	set -e words[1]
	set -l found (command git-ait complete -- $words "$current" 2>/dev/null)
	if set -q found[1]
		printf '%s\n' $found
	else
		__fish_complete_path "$current"
	end
end

function _ait_follows_git
	set -l words (commandline -opc)
	test "$words[2]" = ait
end

complete -c git-ait -f -k -a '(_ait_complete)'
complete -c ait -f -k -a '(_ait_complete)'
complete -c git -n _ait_follows_git -f -k -a '(_ait_complete)'

# shellcheck shell=sh
# Agents call this from their own hooks, as `agent.sh AGENT MOMENT`, with their JSON on stdin. `git ait init --agent-hooks`
# wrote it. It notes what the files are like before and after a tool call, for git ait to read later. It starts no Node,
# never fails, and does nothing in a repository that has not asked for it.
agent=$1
moment=$2
newline='
'
exec 2>/dev/null
umask 077
set -f
unset GIT_DIR GIT_WORK_TREE GIT_INDEX_FILE

# A quotation mark inside a JSON string has a backslash before it, so this finds only real fields.
names='session_?[iI]d|cwd|tool_?[nN]ame|tool_use_id|command|patchText|(file_|notebook_)?path|filePath'
fields=$(LC_ALL=C grep -aoE "\"($names)\": ?\"([^\"\\\\]|\\\\.)*\"")

folder='' tool='' file='' patch='' session=''
IFS=$newline
for field in $fields; do
	value=${field#*\":}
	value=${value#*\"}
	value=${value%\"}
	case $field in
		'"cwd"'*) : "${folder:=$value}" ;;
		'"session'*) : "${session:=$value}" ;;
		'"tool_name"'* | '"toolName"'*) : "${tool:=$value}" ;;
		'"command"'* | '"patchText"'*) : "${patch:=$value}" ;;
		'"tool_use_id"'*) ;;
		*) : "${file:=$value}" ;;
	esac
done

# Tools that only read, or that work through other tools.
case $tool in
	[Rr]ead | read_* | view* | [Gg]rep* | [Gg]lob | LS | list* | [Ww]eb* | google_* | [Tt]odo* | [Tt]ask* | *[Aa]gent* | \
		[Ss]kill | ToolSearch | AskUser* | ask_user | *PlanMode | *Worktree | update_* | report_intent | wait*) exit 0 ;;
esac

[ -z "$folder" ] || cd "$folder" || :
folder=$PWD
root=$PWD
until [ -e "$root/.git" ]; do
	[ -n "$root" ] || exit 0
	root=${root%/*}
done

common=$root/.git
if [ -f "$common" ]; then
	read -r common <"$root/.git"
	common=${common#gitdir: }
	case $common in /*) ;; *) common=$root/$common ;; esac
	# A workspace of git ait is watched by the run that it belongs to.
	[ ! -f "$common/ait-attempt" ] || exit 0
	[ ! -f "$common/commondir" ] || common=$common/../..
fi

[ -f "$common/ait-agent-hooks" ] && cd "$root" || exit 0
inbox=$common/ait/in-place
[ -d "$inbox/calls" ] && [ -d "$inbox/objects" ] || mkdir -p "$inbox/calls" "$inbox/objects" || exit 0

# Stores the files that are named on the lines of $1. Of very many, or of large ones, only the names are noted.
note_files() {
	list=$1
	set --
	for name in $list; do
		if [ -e "$name" ] || [ -h "$name" ]; then
			printf 'listed %s\n' "$name"
			[ $# -ge 400 ] || set -- "$@" "$name"
		else
			printf 'gone %s\n' "$name"
		fi
	done

	[ $# -gt 0 ] || return 0
	# shellcheck disable=SC2046 # Only a line break splits.
	set -- $(find "$@" -prune -type f -size -4097)
	[ $# -gt 0 ] || return 0
	printf 'hashed %s\n' "$@"
	# shellcheck disable=SC2046
	printf 'oid %s\n' $(GIT_OBJECT_DIRECTORY=$inbox/objects git -c core.safecrlf=false -c core.fsync=none hash-object -w -- "$@")
}

# The files that a file tool names, if it names them plainly.
named_files() {
	case $tool in
		Write | Edit | MultiEdit | NotebookEdit | write_file | replace | create | edit | write) named=$file ;;
		apply_patch) named=$(printf %s "$patch" | LC_ALL=C grep -aoE '\*\*\* ((Add|Update|Delete) File|Move to): [^\\]+' | sed 's/^[^:]*: //') ;;
		*) named='' ;;
	esac
	case $named in *\\*) named='' ;; esac
}

note_checkout() {
	named_files
	if [ -n "$named" ]; then
		paths=''
		for name in $named; do
			case $name in /*) paths=$paths$name$newline ;; *) paths=$paths$folder/$name$newline ;; esac
		done
		note_files "$paths"
		return
	fi

	changed=$(git --no-optional-locks status --porcelain -z --no-renames --untracked-files=all --ignore-submodules | tr '\0' '\n' | sed 's,^...,./,')
	echo "head $(git rev-parse -q --verify HEAD || git hash-object -t tree /dev/null)"
	note_files "$changed"
}

number=0
while [ -e "$inbox/calls/$$-$number" ]; do
	number=$((number + 1))
done

{
	printf '%s\n' "agent $agent" "moment $moment" "root $root"
	# shellcheck disable=SC2086
	printf 'field %s\n' $fields
	case $moment in before | after) note_checkout ;; esac
	echo end
} >"$inbox/calls/$$-$number"

case $moment in
	prompt)
		# After a rewind, the agent is told which turns were taken back.
		case $session in '' | *[!A-Za-z0-9_-]*) exit 0 ;; esac
		[ ! -f "$inbox/notices/$session" ] || { cat "$inbox/notices/$session" && rm -f "$inbox/notices/$session"; }
		;;
	stop) (git-ait hook agent-stop </dev/null >/dev/null &) ;;
esac
exit 0

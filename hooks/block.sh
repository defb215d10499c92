# shellcheck shell=sh
# `git ait init` rewrites these lines, and `git ait uninstall` removes them. They never fail, prompt or hang git.

# Whether git ait has work to do. Builtins only, so that other commits start no process (but for git, to read a reftable).
git_ait_wanted() {
	if [ "$1" = pre-push ]; then
		[ -z "${AIT_SHARING-}" ] && [ "$(git config --bool ait.shareOnPush 2>/dev/null)" = true ]
		return
	fi
	# Git names its folder to the hooks of every linked worktree, and each workspace is one.
	if [ ! -f "${GIT_DIR:-.git}/ait-attempt" ]; then
		git_ait_wanted_outside "${GIT_DIR:-.git}" "$@" 2>/dev/null
		return
	fi
	case $1 in
		post-rewrite) [ "${2-}" = rebase ] ;; # An amend has been through post-commit.
		post-commit | post-merge | post-applypatch) ! git_ait_more_to_come "${GIT_DIR:-.git}" 2>/dev/null ;;
		*) return 1 ;;
	esac
}

# Outside a workspace: a commit that may hold an attempt's lines.
git_ait_wanted_outside() {
	[ -z "${AIT_ATTEMPT_ID-}${AIT_LANDING-}" ] || return 1
	[ "$2 ${3-}" = 'post-rewrite rebase' ] || ! git_ait_more_to_come "$1" || return 1
	git_ait_common=$1
	[ ! -f "$1/commondir" ] || git_ait_common=$1/../..
	git_ait_inbox=$git_ait_common/ait/in-place
	git_ait_agent=${CLAUDECODE-}${CODEX_THREAD_ID-}${GEMINI_CLI-}${CURSOR_AGENT-}${COPILOT_CLI-}${OPENCODE-}
	if [ "$2" = post-commit ] && [ -f "$git_ait_common/ait-in-place" ]; then
		git_ait_note_commit "$1" || :
	elif [ "$2" = post-commit ] && [ -n "$git_ait_agent" ]; then
		return 0
	fi
	# A reftable shows no folder when the first attempt is made, so there git ait is always asked.
	if [ ! -d "$git_ait_common/refs/ait" ] && [ ! -d "$git_ait_common/reftable" ]; then
		[ ! -f "$git_ait_inbox/alone" ] && [ -d "$git_ait_common/ait/cache" ] || return 1
	fi
	case $2 in
		post-commit) git_ait_may_hold_lines "$1" ;;
		post-rewrite | post-merge | post-applypatch) ;;
		*) return 1 ;;
	esac
}

# Conversations in place are read later. That needs the worktrees that were used, and the commits that agents made.
git_ait_note_commit() {
	[ -d "$git_ait_inbox" ] || command -p mkdir -p "$git_ait_inbox" || return
	[ ! -f "$1/commondir" ] || printf '%s\n' "$PWD" >"$git_ait_inbox/worktree-${1##*/}"
	[ -n "$git_ait_agent" ] || return 0
	git_ait_next=''
	read -r git_ait_next <"$1/HEAD"
	case $git_ait_next in
		'ref: '*) read -r git_ait_next <"$git_ait_common/${git_ait_next#ref: }" || git_ait_next=$(git rev-parse HEAD) ;;
	esac
	printf '%s\n' "PWD=$PWD" "CLAUDECODE=${CLAUDECODE-}" "CLAUDE_CODE_SESSION_ID=${CLAUDE_CODE_SESSION_ID-}" \
		"CODEX_THREAD_ID=${CODEX_THREAD_ID-}" "CODEX_SESSION_ID=${CODEX_SESSION_ID-}" "GEMINI_CLI=${GEMINI_CLI-}" \
		"CURSOR_AGENT=${CURSOR_AGENT-}" "CURSOR_CONVERSATION_ID=${CURSOR_CONVERSATION_ID-}" "OPENCODE=${OPENCODE-}" \
		"COPILOT_CLI=${COPILOT_CLI-}" "COPILOT_AGENT_SESSION_ID=${COPILOT_AGENT_SESSION_ID-}" >"$git_ait_inbox/commit-$git_ait_next"
}

# A pick, or the first commit after a reset, a squash merge or git ait apply --no-commit.
git_ait_may_hold_lines() {
	[ ! -f "$1/CHERRY_PICK_HEAD" ] && [ ! -d "$1/sequencer" ] || return 0
	git_ait_next='' git_ait_last=''
	if [ -d "$1/reftable" ]; then
		! git rev-parse -q --verify CHERRY_PICK_HEAD >/dev/null || return 0
		git_ait_next=$(git rev-parse -q --verify ORIG_HEAD) || :
	fi
	[ ! -f "$1/ORIG_HEAD" ] || read -r git_ait_next <"$1/ORIG_HEAD"
	[ ! -f "$1/ait/settled" ] || read -r git_ait_last <"$1/ait/settled"
	[ "$git_ait_next" != "$git_ait_last" ]
}

# A rebase, an am or a run of cherry-picks is handled once, at its end.
git_ait_more_to_come() {
	if [ -f "$1/rebase-apply/applying" ]; then
		read -r git_ait_next <"$1/rebase-apply/next" && read -r git_ait_last <"$1/rebase-apply/last" && [ "$git_ait_next" != "$git_ait_last" ]
	elif [ -f "$1/sequencer/todo" ]; then
		{ read -r git_ait_next && read -r git_ait_next; } <"$1/sequencer/todo"
	else
		[ -d "$1/rebase-merge" ] || [ -d "$1/rebase-apply" ]
	fi
}

git_ait_send() {
	{ [ -z "$git_ait_input" ] || printf '%s\n' "$git_ait_input"; } | git-ait hook -- "$@"
}

git_ait_call() (
	# Whatever outlives the hook must not hold git's pipes open.
	exec </dev/null >/dev/null 2>&1
	# A rebase is not over until this hook has returned, so to capture one git ait has to wait for git.
	if [ "$1" = post-rewrite ] && [ -f "${GIT_DIR:-.git}/ait-attempt" ]; then
		git_ait_send "$@" &
		exit
	fi
	# Git waits ten seconds at most. After that, the work goes on without it.
	sleep 10 &
	git_ait_timer=$!
	{ git_ait_send "$@"; kill -9 "$git_ait_timer"; } &
	wait "$git_ait_timer"
	kill -9 $!
)

# What git ait says goes through a file, so that nothing which outlives the hook holds the terminal or a pipe.
git_ait_share() (
	git_ait_said=$(command -p mktemp) || exit
	(
		exec </dev/null >/dev/null 2>&1
		export AIT_SHARING=1
		sleep 20 &
		git_ait_timer=$!
		{ git_ait_send "$@" 2>"$git_ait_said"; kill -9 "$git_ait_timer"; } &
		wait "$git_ait_timer" && echo 'git ait: sharing is slow, and goes on in the background.' >>"$git_ait_said"
		kill -9 $!
	) || :
	command -p cat "$git_ait_said" >&2
	command -p rm -f "$git_ait_said"
)

if git_ait_wanted "${0##*/}" "$@" && command -v git-ait >/dev/null; then
	git_ait_input=
	case ${0##*/} in
		post-rewrite | pre-push) git_ait_input=$(command -p cat) || : ;;
	esac
	case ${0##*/} in
		pre-push) git_ait_share pre-push "$@" || : ;;
		*) git_ait_call "${0##*/}" "$@" || : ;;
	esac
	# The rest of the hook reads the same input.
	[ -z "$git_ait_input" ] || command exec <<GIT_AIT_INPUT || :
$git_ait_input
GIT_AIT_INPUT
	unset git_ait_input
fi

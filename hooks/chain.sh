# shellcheck shell=sh

# The hook that was here now lives in the folder beside this one. It runs under the name that git called.
case $0 in
	*/*) git_ait_folder=${0%/*}/../@FOLDER@ ;;
	*) git_ait_folder=../@FOLDER@ ;;
esac
git_ait_hook=$git_ait_folder/${0##*/}
# A link that leads back here must not loop.
# shellcheck disable=SC3013
if [ ! -e "$git_ait_hook" ] || [ "$git_ait_hook" -ef "$0" ]; then
	git_ait_hook=$git_ait_folder/@HOOK@
fi
if [ -f "$git_ait_hook" ] && [ -x "$git_ait_hook" ]; then
	exec "$git_ait_hook" "$@"
fi

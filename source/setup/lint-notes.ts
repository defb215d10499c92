/** A shell script of ours as it is installed: without its comments for shellcheck. */
export const withoutLintNotes = (script: string) => script.replaceAll(/^# shellcheck .*\n/gmu, '');

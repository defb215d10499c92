/** Makes each task's prompt a shell script. */
export const asShell = ['--', 'sh', '-c', 'eval "$AIT_PROMPT"'];

/** Runs a list of tasks, whatever its exit status. */
export async function batch(repo, file, ...flags) {
	const {stdout, ...result} = await repo.ait('batch', file, '--json', ...flags, ...asShell);
	return {...result, attempts: stdout === '' ? [] : JSON.parse(stdout)};
}

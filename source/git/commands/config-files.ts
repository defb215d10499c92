import {gitFields, type Place} from '../run.js';

/** `scope` is `global`, `local` or `worktree`, as in the flags of `git config`. A key may have several values. */
export type Setting = {scope: string; key: string; values: string[]};

const writableScopes = new Set(['global', 'local', 'worktree']);

/** The settings in the files that `git config` writes to, without those of the files that they include. */
export async function readConfigFiles(place: Place): Promise<Setting[]> {
	const fields = await gitFields(place, ['config', '--list', '-z', '--show-scope', '--no-includes']);
	const settings = new Map<string, Setting>();
	for (let index = 0; index < fields.length; index += 2) {
		const [scope = '', entry = ''] = fields.slice(index, index + 2);
		// A line break parts the key from the value. A key without a value means true.
		const [key = '', ...valueLines] = entry.split('\n');
		const setting = settings.get(`${scope} ${key}`) ?? {scope, key, values: []};
		setting.values.push(valueLines.length > 0 ? valueLines.join('\n') : 'true');
		settings.set(`${scope} ${key}`, setting);
	}

	return [...settings.values()].filter(({scope}) => writableScopes.has(scope));
}

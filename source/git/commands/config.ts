import {
	gitFields, runGit, type GitOptions, type Place,
} from '../run.js';

/** Git's settings, last value winning. Section and key names are in lower case. */
export type GitConfig = ReadonlyMap<string, string>;

/** Every value of every setting, in the order in which git reads them. */
export async function readConfigEntries(place: Place, options?: GitOptions): Promise<Array<[string, string]>> {
	// As the user, so that our own overrides are not read back as theirs.
	const entries = await gitFields(place, ['config', '--list', '-z'], {
		...options,
		asUser: true,
		needsNoTerminal: true,
	});
	return entries.map(entry => {
		// A line break parts the name from the value. A name without a value means true.
		const end = entry.indexOf('\n');
		return end === -1 ? [entry, 'true'] : [entry.slice(0, end), entry.slice(end + 1)];
	});
}

export const readConfig = async (place: Place, options?: GitOptions): Promise<GitConfig> =>
	new Map(await readConfigEntries(place, options));

/** Sets a value for this clone. */
export async function setConfig(place: Place, name: string, value: string): Promise<void> {
	await runGit(place, ['config', '--local', name, value]);
}

export const isEnabled = (config: GitConfig, name: string) =>
	/^(?:true|yes|on|-?0*[1-9]\d*)$/iu.test(config.get(name.toLowerCase()) ?? '');

export const remoteNames = ({config}: {config: GitConfig}) =>
	[...config.keys()].flatMap(key => /^remote\.(.+)\.url$/su.exec(key)?.[1] ?? []);

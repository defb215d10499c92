import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import * as v from 'valibot';
import {xdgDirectory} from '../system/files/xdg.js';
import {nearest} from '../system/text/nearest.js';
import {oneLine} from '../system/text/printable.js';
import {adapterKeys, passThroughKeys} from './adapter-schema.js';
import {
	fileSchema, topKeys, workspaceKeys, type FileSettings,
} from './schema.js';
import {parseUserData} from './user-data.js';
import {readUserFile, refuseFile} from './user-file.js';

export type SettingsFile = {file: string; settings: FileSettings};

const endings = ['', '.json', '.yaml', '.yml'];
const named = (stem: string) => endings.map(ending => stem + ending);
const repositoryPlaces = [...named('.aitrc'), ...named('.config/aitrc'), ...named('.config/.aitrc')];

function validate(file: string, value: unknown, prefix = ''): SettingsFile {
	const result = v.safeParse(fileSchema, value ?? {}, {abortEarly: true});
	if (result.success) {
		return {file, settings: result.output};
	}

	const [issue] = result.issues;
	const key = v.getDotPath(issue) ?? '';
	if (issue.type !== 'strict_object') {
		throw refuseFile(file, `${oneLine(prefix + key).replace(/\.$/u, '') || 'the file'} ${issue.message}`);
	}

	if (issue.expected !== 'never') {
		throw refuseFile(file, `${oneLine(prefix + key)} is missing`);
	}

	const under = (parent: string, keys: Record<string, unknown>) => Object.keys(keys).map(name => `${parent}.${name}`);
	const adapter = oneLine(`adapters.${String(issue.path?.[1]?.key)}`);
	const known = key.startsWith('adapters.')
		? [...under(adapter, adapterKeys), ...under(`${adapter}.passThrough`, passThroughKeys)]
		: [...Object.keys(topKeys), ...under('workspace', workspaceKeys)];
	const guess = known.find(name => name === `workspace.${key}`) ?? nearest(key, known.filter(name => name !== key));
	throw refuseFile(file, `${oneLine(prefix + key)} is not a setting${guess ? `; did you mean ${prefix}${guess}?` : ''}`);
}

async function readFirst(files: readonly string[]): Promise<SettingsFile | undefined> {
	for (const file of files) {
		const text = readUserFile(file);
		if (text !== undefined) {
			return validate(file, await parseUserData(file, text));
		}
	}

	return undefined;
}

async function readPackageKey(file: string): Promise<SettingsFile | undefined> {
	// Most manifests have no such key, and a broken one is then none of our business.
	const bytes = fs.existsSync(file) && fs.statSync(file).isFile() ? fs.readFileSync(file, 'latin1') : '';
	// Without its zero bytes, UTF-16 reads as ASCII.
	const manifest = /"ait"\s*:/u.test(bytes.replaceAll('\0', '')) ? await parseUserData(file, readUserFile(file)!) : undefined;
	return v.is(v.object({ait: v.unknown()}), manifest) ? validate(file, manifest.ait, 'ait.') : undefined;
}

export const readRepositorySettings = async (root: string) =>
	await readFirst(repositoryPlaces.map(place => path.join(root, place))) ?? readPackageKey(path.join(root, 'package.json'));

export const readUserSettings = async () =>
	readFirst([...named(path.join(xdgDirectory('XDG_CONFIG_HOME'), 'config')), ...named(path.join(os.homedir(), '.aitrc'))]);

// Cosmiconfig's explorer runs `.config/config.js` from the current folder as soon as it is created, whatever its
// search places are. So the places are searched here, and only cosmiconfig's YAML loader is used.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import * as v from 'valibot';
import {Failure, messageOf} from '../system/failure.js';
import {nearest} from '../system/nearest.js';
import {firstLine, oneLine} from '../system/text.js';
import {adapterKeys, passThroughKeys} from './adapter-schema.js';
import {
	fileSchema, topKeys, workspaceKeys, type FileSettings,
} from './schema.js';

export type SettingsFile = {file: string; settings: FileSettings};

const maxSettingsSize = 256 * 1024;
const endings = ['', '.json', '.yaml', '.yml'];
const named = (stem: string) => endings.map(ending => stem + ending);
const repositoryPlaces = [...named('.aitrc'), ...named('.config/aitrc'), ...named('.config/.aitrc')];

export const refuseFile = (file: string, problem: string) => new Failure(`${file}: ${problem}`, {hint: 'Nothing was changed. Mend the file and try again.'});

/** Windows editors write byte order marks, and PowerShell writes UTF-16. */
function decodeUserFile(bytes: Buffer): string {
	const utf16 = bytes[0] === 0xFE && bytes[1] === 0xFF ? 'utf-16be' : bytes[0] === 0xFF && bytes[1] === 0xFE && 'utf-16le';
	return new TextDecoder(utf16 || 'utf8', {fatal: true}).decode(bytes).replaceAll(/\r\n?/gu, '\n');
}

function decodeText(file: string, bytes: Buffer): string {
	if (bytes.length > maxSettingsSize) {
		throw refuseFile(file, `larger than the limit of ${maxSettingsSize / 1024} KB`);
	}

	let text = '\0';
	try {
		text = decodeUserFile(bytes);
	} catch {}

	// UTF-16 without a byte order mark is valid UTF-8, and would give patterns that match nothing.
	if (text.includes('\0')) {
		throw refuseFile(file, 'not UTF-8 text');
	}

	return text;
}

/** Reads just enough to tell that a file is over the limit, and closes it. */
function readStart(descriptor: number): Buffer {
	const buffer = Buffer.alloc(maxSettingsSize + 1);
	let size = 0;
	for (let read = 1; read > 0 && size < buffer.length; size += read) {
		read = fs.readSync(descriptor, buffer, size, buffer.length - size, null);
	}

	if (descriptor !== 0) {
		fs.closeSync(descriptor);
	}

	return buffer.subarray(0, size);
}

/** The text of a file that people write, or nothing if there is no such file. */
export function readUserFile(file: string): string | undefined {
	try {
		return fs.existsSync(file) && fs.statSync(file).isFile() ? decodeText(file, readStart(fs.openSync(file, 'r'))) : undefined;
	} catch (error) {
		throw error instanceof Failure ? error : refuseFile(file, messageOf(error));
	}
}

export async function parseUserData(file: string, text: string): Promise<unknown> {
	if (text.trim() === '') {
		return {};
	}

	// YAML is a superset of JSON, but would let a `.json` file through that no other tool can read.
	const yaml = file.endsWith('.json') ? undefined : await import('./yaml.js');
	try {
		return yaml ? yaml.parseYaml(file, text) : JSON.parse(text) as unknown;
	} catch (error) {
		const reason = yaml
			? firstLine(messageOf(error).replace(/^YAML Error in .*\n/u, ''))
			: messageOf(error).replace(/at position (\d+).*/u, (_, position: string) => `on line ${text.slice(0, Number(position)).split('\n').length}`);
		throw refuseFile(file, oneLine(reason).slice(0, 200));
	}
}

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

/** A folder of ours under one of the XDG base folders. */
export function xdgDirectory(variable: 'XDG_CONFIG_HOME' | 'XDG_STATE_HOME'): string {
	const configured = process.env[variable];
	const fallback = path.join(os.homedir(), variable === 'XDG_CONFIG_HOME' ? '.config' : '.local/state');
	return path.join(configured && path.isAbsolute(configured) ? configured : fallback, 'ait');
}

export const readUserSettings = async () =>
	readFirst([...named(path.join(xdgDirectory('XDG_CONFIG_HOME'), 'config')), ...named(path.join(os.homedir(), '.aitrc'))]);

/** The text of a file that was named on the command line. `-` is stdin. */
export function readGivenFile(file: string): string {
	const isStream = file === '-' || (fs.existsSync(file) && fs.statSync(file).isFIFO());
	const text = isStream ? decodeText(file, readStart(file === '-' ? 0 : fs.openSync(file, 'r'))) : readUserFile(file);
	if (text === undefined) {
		throw new Failure(`There is no file ${oneLine(file)}.`);
	}

	return text;
}

// Reads what hooks/agent.sh has seen: one file for each time that an agent called it.
import path from 'node:path';
import {inflateSync} from 'node:zlib';
import {readObjects} from '../../git/objects/cat-file.js';
import type {Repository} from '../../git/repository.js';
import {maxFileBytes} from '../../provenance/edits/commits.js';
import {ifPossible} from '../../system/failure.js';
import {
	inspect, listDirectory, readBytes, readText, walkFiles,
} from '../../system/files/read.js';
import {remove} from '../../system/files/write.js';
import {decodeBytes} from '../../system/text/bytes.js';
import {inboxPath} from './switch.js';

export type HookCall = {
	file: string;
	time: number;
	agent: string;
	/** `prompt`, `before`, `after` or `stop`. */
	moment: string;
	root: string;
	conversation: string;
	/** The same before and after one tool call. */
	callKey: string;
	command: string;
	/** HEAD, if all the files that differ from it are listed. Otherwise only those that a file tool names are. */
	head: string | undefined;
	/** By absolute path: the id of each file's content, `null` if it is gone, `undefined` if it was not read. */
	files: Map<string, string | null | undefined>;
};

/** A call that nothing has come of by then is dropped. */
const keptMs = 60 * 60 * 1000;

const callsPath = (repository: Repository) => inboxPath(repository, 'calls');

export const hasHookCalls = (repository: Repository) => listDirectory(callsPath(repository)).length > 0;

/** Each is `"name": value`, as it stood in the agent's JSON. The first of a name counts. */
function parseFields(texts: readonly string[]): Map<string, string> {
	const entries = texts.flatMap(text => Object.entries(ifPossible((): unknown => JSON.parse(`{${text}}`)) ?? {}));
	return new Map(entries.toReversed().map(([name, value]) => [name, String(value)]));
}

/** Nothing, if the hook is still writing it. */
function parseCall(file: string): HookCall | undefined {
	const lines = readText(file)?.split('\n') ?? [];
	const all = (word: string) =>
		lines.filter(line => line.startsWith(`${word} `)).map(line => line.slice(word.length + 1));
	const fields = parseFields(all('field'));
	const [root = '', agent = '', moment = ''] = ['root', 'agent', 'moment'].map(word => all(word)[0]);
	const [hashed, oids] = [all('hashed'), all('oid')];
	const files = new Map<string, string | null | undefined>([
		...all('listed').map(name => [path.resolve(root, name), undefined] as const),
		...all('gone').map(name => [path.resolve(root, name), null] as const),
		...hashed.map((name, index) =>
			[path.resolve(root, name), oids.length === hashed.length ? oids[index] : undefined] as const),
	]);
	const command = fields.get('command') ?? fields.get('file_path') ?? fields.get('path') ?? '';
	const call = {
		file,
		time: inspect(file)?.mtimeMs ?? 0,
		agent,
		moment,
		root,
		conversation: fields.get('session_id') ?? fields.get('sessionId') ?? '',
		callKey: fields.get('tool_use_id') ?? `${fields.get('tool_name') ?? fields.get('toolName')} ${command}`,
		command,
		head: all('head')[0],
		files,
	};
	return lines.includes('end') ? call : undefined;
}

/** Oldest first. */
export function readHookCalls(repository: Repository): HookCall[] {
	const folder = callsPath(repository);
	const calls = listDirectory(folder).flatMap(name => parseCall(path.join(folder, name)) ?? []);
	return calls.toSorted((a, b) => a.time - b.time || Number(a.moment !== 'before') - Number(b.moment !== 'before'));
}

/** Removes these calls, those that are too old to be of use, and the contents that no call names any more. */
export function dropHookCalls(repository: Repository, calls: Iterable<HookCall>): void {
	for (const {file} of calls) {
		remove(file);
	}

	const timesUnder = (folder: string) => [...walkFiles(inboxPath(repository), folder)]
		.map(name => ({file: inboxPath(repository, name), time: inspect(inboxPath(repository, name))?.mtimeMs ?? 0}));
	const waiting = timesUnder('calls');
	const oldest = Math.min(Date.now(), ...waiting.map(({time}) => time).filter(time => time > Date.now() - keptMs));
	// A hook stores contents a moment before it writes its call.
	const unused = timesUnder('objects').filter(({time}) => time < oldest - 60_000);
	for (const {file} of [...waiting.filter(({time}) => time < oldest), ...unused]) {
		remove(file);
	}
}

/** A file as a hook saw it: `null` if it did not exist, and nothing if that is not known. */
export async function textSeen(
	repository: Repository,
	call: HookCall,
	file: string,
): Promise<string | null | undefined> {
	if (!call.files.has(file)) {
		const name = `${call.head}:${path.relative(call.root, file)}`;
		const [committed] = call.head === undefined ? [] : await readObjects(repository, [name], maxFileBytes);
		if (!committed) {
			return call.head === undefined ? undefined : null;
		}

		return committed.type === 'blob' && committed.content ? decodeBytes(committed.content) : undefined;
	}

	const oid = call.files.get(file);
	if (typeof oid !== 'string') {
		return oid;
	}

	// The contents are loose objects in a folder of ours, so that the user's own objects stay free of them.
	const stored = readBytes(inboxPath(repository, 'objects', oid.slice(0, 2), oid.slice(2)));
	const object = stored && ifPossible(() => inflateSync(stored));
	return object && decodeBytes(object.subarray(object.indexOf(0) + 1));
}

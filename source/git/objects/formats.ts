// Git's commit and tree objects, to and from bytes.
import {Buffer} from 'node:buffer';
import {decodeBytes, encodeText} from '../../system/text/bytes.js';
import {formatIdentity, parseSignature, type Signature} from '../commands/identity.js';

export type Commit = {
	oid: string;
	tree: string;
	parents: string[];
	author: Signature;
	committer: Signature;
	message: string;
};

export type TreeEntry = {mode: string; name: string; oid: string};

export const modes = {
	absent: '000000', file: '100644', tree: '040000', submodule: '160000',
} as const;

function decodeAs(encoding: string, content: Buffer): string {
	try {
		return new TextDecoder(encoding).decode(content);
	} catch {
		return decodeBytes(content);
	}
}

export function parseCommit(oid: string, content: Buffer): Commit {
	const encoding = /^encoding (.+)$/mu.exec(content.toString('latin1', 0, content.indexOf('\n\n')))?.[1];
	const text = encoding ? decodeAs(encoding, content) : decodeBytes(content);
	const end = text.includes('\n\n') ? text.indexOf('\n\n') : text.length;
	const headers = text.slice(0, end).split('\n');
	const values = (name: string) => headers.filter(line => line.startsWith(`${name} `)).map(line => line.slice(name.length + 1));
	return {
		oid,
		tree: values('tree')[0] ?? '',
		parents: values('parent'),
		author: parseSignature(values('author')[0] ?? ''),
		committer: parseSignature(values('committer')[0] ?? ''),
		message: text.slice(end + 2),
	};
}

export const formatCommit = ({tree, parents, author, committer, message}: Omit<Commit, 'oid'>): Buffer => encodeText([
	`tree ${tree}`,
	...[...new Set(parents)].map(parent => `parent ${parent}`),
	`author ${formatIdentity(author)} ${author.date}`,
	`committer ${formatIdentity(committer)} ${committer.date}`,
	'',
	message.replaceAll('\0', '').replace(/\n?$/u, '\n'),
].join('\n'));

/** `oid` is the tree's own id, which tells how long the ids in it are. */
export function parseTree(oid: string, content: Buffer): TreeEntry[] {
	const entries: TreeEntry[] = [];
	for (let offset = 0; offset < content.length;) {
		const space = content.indexOf(0x20, offset);
		const nul = content.indexOf(0, space);
		if (space === -1 || nul === -1) {
			throw new Error(`Tree ${oid} is damaged.`);
		}

		const end = nul + 1 + (oid.length / 2);
		entries.push({
			mode: content.toString('latin1', offset, space).padStart(6, '0'),
			name: decodeBytes(content.subarray(space + 1, nul)),
			oid: content.toString('hex', nul + 1, end),
		});
		offset = end;
	}

	return entries;
}

export function formatTree(entries: readonly TreeEntry[]): Buffer {
	// Git sorts a folder as if its name ended in a slash.
	const keyed = entries.map(entry => ({entry, key: encodeText(entry.mode === modes.tree ? `${entry.name}/` : entry.name)}));
	return Buffer.concat(keyed.toSorted((a, b) => Buffer.compare(a.key, b.key)).flatMap(({entry}) =>
		[encodeText(`${entry.mode.replace(/^0/u, '')} ${entry.name}\0`), Buffer.from(entry.oid, 'hex')]));
}

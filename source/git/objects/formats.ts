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
	absent: '000000',
	file: '100644',
	link: '120000',
	tree: '040000',
	submodule: '160000',
} as const;

function decodeAs(encoding: string, content: Buffer): string {
	try {
		return new TextDecoder(encoding).decode(content);
	} catch {
		return decodeBytes(content);
	}
}

/** A commit is in UTF-8 unless one of its headers names another encoding. */
function decodeCommit(content: Buffer): string {
	const headers = content.toString('latin1', 0, content.indexOf('\n\n'));
	const encoding = /^encoding (.+)$/mu.exec(headers)?.[1];
	return encoding ? decodeAs(encoding, content) : decodeBytes(content);
}

export function parseCommit(oid: string, content: Buffer): Commit {
	const text = decodeCommit(content);
	const blankLine = text.indexOf('\n\n');
	const headersEnd = blankLine === -1 ? text.length : blankLine;
	const headers = text.slice(0, headersEnd).split('\n');
	const values = (name: string) =>
		headers.filter(line => line.startsWith(`${name} `)).map(line => line.slice(name.length + 1));
	return {
		oid,
		tree: values('tree')[0] ?? '',
		parents: values('parent'),
		author: parseSignature(values('author')[0] ?? ''),
		committer: parseSignature(values('committer')[0] ?? ''),
		message: text.slice(headersEnd + '\n\n'.length),
	};
}

export function formatCommit({tree, parents, author, committer, message}: Omit<Commit, 'oid'>): Buffer {
	const lines = [
		`tree ${tree}`,
		...[...new Set(parents)].map(parent => `parent ${parent}`),
		`author ${formatIdentity(author)} ${author.date}`,
		`committer ${formatIdentity(committer)} ${committer.date}`,
		'',
		message.replaceAll('\0', '').replace(/\n?$/u, '\n'),
	];
	return encodeText(lines.join('\n'));
}

const spaceByte = 0x20;

/** Each entry is `MODE NAME`, a NUL, and an id as bytes. `oid`, the tree's own id, tells how long those ids are. */
export function parseTree(oid: string, content: Buffer): TreeEntry[] {
	const idBytes = oid.length / 2;
	const entries: TreeEntry[] = [];
	for (let offset = 0; offset < content.length;) {
		const space = content.indexOf(spaceByte, offset);
		const nul = content.indexOf(0, space);
		if (space === -1 || nul === -1) {
			throw new Error(`Tree ${oid} is damaged.`);
		}

		const end = nul + 1 + idBytes;
		entries.push({
			mode: content.toString('latin1', offset, space).padStart(6, '0'),
			name: decodeBytes(content.subarray(space + 1, nul)),
			oid: content.toString('hex', nul + 1, end),
		});
		offset = end;
	}

	return entries;
}

/** Git sorts a folder as if its name ended in a slash. */
const sortKey = ({mode, name}: TreeEntry) => encodeText(mode === modes.tree ? `${name}/` : name);

export function formatTree(entries: readonly TreeEntry[]): Buffer {
	const sorted = entries
		.map(entry => ({entry, key: sortKey(entry)}))
		.toSorted((a, b) => Buffer.compare(a.key, b.key));
	return Buffer.concat(sorted.flatMap(({entry: {mode, name, oid}}) => {
		const storedMode = mode.replace(/^0/u, '');
		return [encodeText(`${storedMode} ${name}\0`), Buffer.from(oid, 'hex')];
	}));
}

// Looks through an attempt's commits for what must not be published: secrets, and snapshots of uncommitted work.
import {commitSeparator, readPatches} from '../../git/commands/diff.js';
import {createLineClassifier, newNameIn} from '../../git/patch/lines.js';
import {splitByCommit} from '../../git/patch/parse.js';
import {findPartsWithSecrets} from '../../redaction/parts.js';
import type {Store} from '../../store/store.js';

const maxScanBytes = 32 * 1024 * 1024;

/** The whole message of a snapshot of uncommitted work, by which it is known when another attempt merges it in. */
export const snapshotMessage = 'Uncommitted edits, as git ait found them';

export type Scan = {
	/** Where secrets were found: a file's name, "a commit message" or "a file name". */
	secrets: string[];
	/** False if the commits are too large to scan. */
	isComplete: boolean;
	hasSnapshot?: boolean;
};

/** What the commits add, by where it is. Messages and file names count, and so do lines that a later commit removes. */
function addedText(patches: string): Map<string, string[]> {
	const added = new Map<string, string[]>();
	function linesIn(location: string): string[] {
		const lines = added.get(location) ?? [];
		added.set(location, lines);
		return lines;
	}

	for (const commit of splitByCommit(patches.split('\n'), line => line === commitSeparator)) {
		const classify = createLineClassifier();
		let current = linesIn('a commit message');
		for (const line of commit.lines) {
			const kind = classify(line);
			const fileName = kind === 'fileHeader' ? newNameIn(line) : undefined;
			if (kind === 'fileStart') {
				linesIn('a file name').push(line);
			} else if (fileName !== undefined) {
				current = linesIn(fileName);
			} else if (kind === 'preamble' || kind === 'added') {
				// Without the message's indent, or the line's sign.
				current.push(line.slice(1));
			}
		}
	}

	return added;
}

async function locateSecrets({redactor}: Store, added: ReadonlyMap<string, string[]>): Promise<string[]> {
	const parts = [...added].map(([location, lines]) => ({location, text: `${lines.join('\n')}\n`}));
	const found = await findPartsWithSecrets(parts, redactor.find);
	return found.map(({location}) => location);
}

/** Each file that is a copy of a `.env` file, and how to name it. Its values need not look like secrets. */
async function findEnvCopies({redactor}: Store, added: ReadonlyMap<string, string[]>): Promise<Map<string, string>> {
	const copies = new Map<string, string>();
	for (const [file, lines] of added) {
		const original = await redactor.findOriginal(file, lines.join('\n'));
		if (original !== undefined && original !== file) {
			copies.set(file, `${file} (a copy of ${original})`);
		}
	}

	return copies;
}

async function findSecrets(store: Store, patches: string): Promise<string[]> {
	const added = addedText(patches);
	const [locations, copies] = await Promise.all([locateSecrets(store, added), findEnvCopies(store, added)]);
	return [...copies.values(), ...locations.filter(location => !copies.has(location))];
}

export async function scanCode(store: Store, base: string, head: string): Promise<Scan> {
	if (base === head) {
		return {secrets: [], isComplete: true, hasSnapshot: false};
	}

	const {text, isTruncated} = await readPatches(store.repository, base, head, maxScanBytes);
	return {
		secrets: isTruncated ? [] : await findSecrets(store, text),
		isComplete: !isTruncated,
		hasSnapshot: text.includes(`${commitSeparator}\n ${snapshotMessage}\n`),
	};
}

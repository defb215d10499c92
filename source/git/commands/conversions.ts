// Attributes can have git convert a file on its way to the disk and back: line endings, filters, Git LFS.
// A blob that was stored before such a rule does not come back the same, so git calls its untouched file modified.
import fs from 'node:fs';
import path from 'node:path';
import {canAccess, inspect, readBytes} from '../../system/files/read.js';
import {remove, uniqueName} from '../../system/files/write.js';
import {pagesOf} from '../../system/lists.js';
import type {Checkout} from '../repository.js';
import {
	gitFields, joinFields, runGit, type Place,
} from '../run.js';
import {keepLfsPointers} from './checkout.js';

const maxComparedBytes = 256 * 1024 * 1024;

/** With `text=auto`, git itself leaves alone a blob that has CRLF. */
function mayConvert(attributes: ReadonlyMap<string, string>): boolean {
	const has = (name: string) => attributes.has(name) && attributes.get(name) !== 'unset';
	const forcesText = attributes.has('text') ? attributes.get('text') === 'set' : has('eol') || has('crlf');
	return forcesText || has('filter') || has('ident') || has('working-tree-encoding');
}

async function listConverted(place: Place, files: readonly string[]): Promise<string[]> {
	const fields = await gitFields(place, ['check-attr', '-z', '--stdin', '--all'], {input: joinFields(files)});
	const byFile = new Map<string, Map<string, string>>();
	for (const [file = '', name = '', value = ''] of pagesOf(fields, 3)) {
		const attributes = byFile.get(file) ?? new Map<string, string>();
		byFile.set(file, attributes.set(name, value));
	}

	return [...byFile].filter(([, attributes]) => mayConvert(attributes)).map(([file]) => file);
}

// eslint-disable-next-line no-bitwise
const isExecutable = ({mode}: fs.Stats) => (mode & fs.constants.S_IXUSR) !== 0;

function areSameFiles(one: string, other: string): boolean {
	const [first, second] = [inspect(one), inspect(other)];
	if (!first?.isFile() || !second?.isFile() || isExecutable(first) !== isExecutable(second)) {
		return false;
	}

	const bytes = first.size === second.size && first.size <= maxComparedBytes ? readBytes(other) : undefined;
	return bytes !== undefined && canAccess(one, fs.constants.R_OK) && readBytes(one)?.equals(bytes) === true;
}

/** Of files that git calls modified, those that are byte for byte what checking out the index writes. */
export async function findUntouched(checkout: Checkout, modified: readonly string[]): Promise<Set<string>> {
	const converted = modified.length > 0 ? await listConverted(checkout, modified) : [];
	if (converted.length === 0) {
		return new Set();
	}

	const folder = path.join(checkout.gitDirectory, `ait-checkout-${uniqueName()}`);
	try {
		// A file that cannot be written out is not found below, and so counts as edited.
		await runGit(checkout, ['checkout-index', '-z', '--stdin', `--prefix=${folder}/`], {
			input: joinFields(converted),
			environment: keepLfsPointers,
			allow: 'any',
		});
		return new Set(converted.filter(file => areSameFiles(path.join(checkout.root, file), path.join(folder, file))));
	} finally {
		remove(folder);
	}
}

const listMatching = async (place: Place, pathspec: string) =>
	gitFields(place, ['ls-files', '-z', '--', pathspec], {environment: {GIT_LITERAL_PATHSPECS: undefined}});

export const listLfsFiles = async (place: Place) => listMatching(place, ':(attr:filter=lfs)');

export const listAttributeFiles = async (place: Place) => listMatching(place, ':(glob)**/.gitattributes');

// A commit's patch in the form that matching compares: for each file, its new lines and its removed ones.
import {isRangeRequest, patchPages, type CommitPatch} from '../git/patch/commit-patches.js';
import {linesOf, type FilePatch} from '../git/patch/parse.js';
import type {Place} from '../git/run.js';

/** A line of a file's new version, added or nearby. Two lines are neighbours only if their numbers are. */
export type NewLine = {text: string; number: number; isAdded: boolean};

export type FileEdits = {
	path: string;
	isNew: boolean;
	lines: NewLine[];
	removed: string[];
	/** Changes that are not lines: a mode, a name, binary content. */
	changeHeaders: string[];
};

export type Change = Omit<CommitPatch, 'patch'> & {files: FileEdits[]};

function toFileEdits({path, status, hunks, changeHeaders}: FilePatch): FileEdits {
	const lines: NewLine[] = [];
	const removed: string[] = [];
	for (const hunk of hunks) {
		for (const {kind, text, newNumber} of linesOf(hunk)) {
			if (newNumber !== undefined) {
				lines.push({text, number: newNumber, isAdded: kind === 'added'});
			} else if (kind === 'removed') {
				removed.push(text);
			}
		}
	}

	return {
		path, isNew: status === 'added', lines, removed, changeHeaders,
	};
}

export function toChange({patch, ...commit}: CommitPatch): Change {
	return {...commit, files: patch.files.map(file => toFileEdits(file))};
}

/** The changes that can be read, by request: a commit's id, or a `rangeRequest`. */
export async function readChanges(place: Place, requests: Iterable<string>): Promise<Map<string, Change>> {
	const changes = new Map<string, Change>();
	async function read(ofOneKind: readonly string[]): Promise<void> {
		for await (const page of patchPages(place, ofOneKind)) {
			for (const {request, answer} of page) {
				if (answer) {
					changes.set(request, toChange(answer));
				}
			}
		}
	}

	const unique = [...new Set(requests)];
	await Promise.all([
		read(unique.filter(request => isRangeRequest(request))),
		read(unique.filter(request => !isRangeRequest(request))),
	]);
	return changes;
}

// What `git ait memory` does to notes.
import path from 'node:path';
import process from 'node:process';
import type {Project} from '../../attempts/project.js';
import {findLocalFiles} from '../../attempts/run/prepare-workspace.js';
import {readGivenFile} from '../../config/user-file.js';
import {fromTop} from '../../git/repository.js';
import {describeInstructions} from '../../memory/digest.js';
import {lintNotes} from '../../memory/lint.js';
import {
	addNote, readNotesInMemory, findNote, removeNote, importNotes,
} from '../../memory/notes.js';
import {trustsOthers} from '../../memory/search.js';
import {noteJson, noteTable, instructionLines} from '../../report/memory.js';
import type {Output} from '../../report/output.js';
import {shortId} from '../../store/refs/names.js';
import {usageFailure} from '../../system/failure.js';
import {mapConcurrently} from '../../system/lists.js';
import {oneLine} from '../../system/text/printable.js';
import {count} from '../../system/text/wording.js';
import type {Flags, FlagValues} from '../command.js';

export const memoryFlags = {
	limit: {value: 'N', short: 'n', description: 'For search: show at most N hits (default 10; 0 for all)'},
	file: {value: 'PATH', repeats: true, description: 'For note add: a file that the note is about'},
	fix: {description: 'For lint: mend what can be mended in your own notes'},
} as const satisfies Flags;

export type MemoryAction = (project: Project, call: {flags: FlagValues<typeof memoryFlags>; operands: string[]; output: Output}) => Promise<number>;

/** An agent that asks from within an attempt gets no more than its hand-off could. */
export const isOwnOnly = ({repository}: Project) => Boolean(process.env.AIT_ATTEMPT_ID) && !trustsOthers(repository);

export const noteActions: Record<string, MemoryAction> = {
	async add(project, {flags, operands, output}) {
		await findLocalFiles(project);
		const text = operands.join(' ') === '-' ? readGivenFile('-') : operands.join(' ');
		const note = await addNote(project.store, {text, files: flags.file.map(file => fromTop(project.repository, file))});
		output.result(noteJson(note), () => `Noted as ${shortId(note.id)}${note.text.includes('[REDACTED]') ? ', with a secret redacted' : ''}.`);
		return 0;
	},
	async list(project, {output}) {
		const all = await readNotesInMemory(project.store);
		const notes = all.filter(({isOwn}) => isOwn || !isOwnOnly(project));
		output.result(notes.map(note => noteJson(note)), () => noteTable(notes, output));
		if (notes.length === 0 && output.format === 'text') {
			output.note('No notes yet. Add one with: git ait memory note add TEXT');
		}

		return 0;
	},
	async remove({store}, {operands, output}) {
		if (operands.length !== 1) {
			throw usageFailure('Name one note; git ait memory note list shows their ids.');
		}

		const note = await findNote(store, operands[0]!);
		await removeNote(store, note);
		output.result(noteJson(note), () => `Removed note ${shortId(note.id)}.`);
		return 0;
	},
};

export const importAction: MemoryAction = async (project, {operands, output}) => {
	const {repository, store} = project;
	const texts = operands.map(file => ({source: file === '-' ? 'stdin' : path.basename(file), text: readGivenFile(file)}));
	await findLocalFiles(project);
	const results = await mapConcurrently(texts, 1, async ({source, text}) => ({source, ...await importNotes(store, source, text)}));
	const instructions = describeInstructions(repository);
	const picked = instructions.length > 0 ? ['These are picked up by themselves:', ...instructionLines(instructions)] : ['There is no CLAUDE.md, AGENTS.md, GEMINI.md or Cursor rule here.'];
	output.result({added: results.flatMap(({added}) => added.map(note => noteJson(note))), instructions}, () => (results.length > 0
		? results.map(({source, added, known}) => `${oneLine(source)}: ${count(added.length, 'new note')}${known > 0 ? `, and ${known} known already` : ''}.`)
		: [...picked, 'To make notes of another file: git ait memory import FILE']).join('\n'));
	return 0;
};

export const lintAction: MemoryAction = async (project, {flags, output}) => {
	await findLocalFiles(project);
	const faults = await lintNotes(project.store, flags.fix);
	const json = faults.map(({kind, note, message, isFixed}) => ({
		id: note.id, kind, message, fixed: isFixed,
	}));
	output.result(json, () => faults.map(({kind, note, message, isFixed}) => `${output.style('yellow', shortId(note.id))} ${kind}: ${message}${isFixed ? output.style('green', ' (fixed)') : ''}`).join('\n') || 'Nothing is wrong with the notes.');
	return faults.every(({isFixed}) => isFixed) ? 0 : 1;
};

// `git ait memory note`, `import` and `lint`.
import path from 'node:path';
import type {Project} from '../../attempts/project.js';
import {readGivenFile} from '../../config/user-file.js';
import {fromTop} from '../../git/repository.js';
import {describeInstructions} from '../../memory/digest.js';
import {lintNotes, type NoteFault} from '../../memory/lint.js';
import {
	addNote, readNotesInMemory, findNote, removeNote, importNotes,
} from '../../memory/notes.js';
import {noteJson, noteTable, instructionLines} from '../../report/memory.js';
import type {Style} from '../../report/style.js';
import {shortId} from '../../store/refs/names.js';
import {usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {count} from '../../system/text/wording.js';
import {pickAction} from '../pick-action.js';
import {isOwnOnly, type MemoryCall} from './memory-flags.js';

async function add(project: Project, {flags, operands, output}: MemoryCall): Promise<number> {
	const typed = operands.join(' ');
	const text = typed === '-' ? readGivenFile('-') : typed;
	const files = flags.file.map(file => fromTop(project.repository, file));
	const note = await addNote(project.store, {text, files});
	const remark = note.text.includes('[REDACTED]') ? ', with a secret redacted' : '';
	output.result(noteJson(note), () => `Noted as ${shortId(note.id)}${remark}.`);
	return 0;
}

async function list(project: Project, {output}: MemoryCall): Promise<number> {
	const all = await readNotesInMemory(project.store);
	const notes = all.filter(({isOwn}) => isOwn || !isOwnOnly(project));
	output.result(notes.map(note => noteJson(note)), () => noteTable(notes, output));
	if (notes.length === 0 && output.format === 'text') {
		output.note('No notes yet. Add one with: git ait memory note add TEXT');
	}

	return 0;
}

async function remove({store}: Project, {operands: [name, ...others], output}: MemoryCall): Promise<number> {
	if (name === undefined || others.length > 0) {
		throw usageFailure('Name one note; git ait memory note list shows their ids.');
	}

	const note = await findNote(store, name);
	await removeNote(store, note);
	output.result(noteJson(note), () => `Removed note ${shortId(note.id)}.`);
	return 0;
}

export async function noteAction(project: Project, call: MemoryCall): Promise<number> {
	const [name = 'list', ...operands] = call.operands;
	const action = pickAction('memory note', {add, list, remove}, name);
	return action(project, {...call, operands});
}

function importedLine(source: string, addedCount: number, knownCount: number): string {
	const known = knownCount > 0 ? `, and ${knownCount} known already` : '';
	return `${oneLine(source)}: ${count(addedCount, 'new note')}${known}.`;
}

/** What `import` says when it is given no file. */
function importHintLines(instructions: ReturnType<typeof describeInstructions>): string[] {
	const found = instructions.length > 0
		? ['These are picked up by themselves:', ...instructionLines(instructions)]
		: ['There is no CLAUDE.md, AGENTS.md, GEMINI.md or Cursor rule here.'];
	return [...found, 'To make notes of another file: git ait memory import FILE'];
}

export async function importAction(project: Project, {operands, output}: MemoryCall): Promise<number> {
	const {repository, store} = project;
	const files = operands.map(file => ({
		source: file === '-' ? 'stdin' : path.basename(file),
		text: readGivenFile(file),
	}));
	const results = [];
	for (const {source, text} of files) {
		results.push({source, ...await importNotes(store, source, text)});
	}

	const instructions = describeInstructions(repository);
	const lines = results.length > 0
		? results.map(({source, added, known}) => importedLine(source, added.length, known))
		: importHintLines(instructions);
	const added = results.flatMap(result => result.added).map(note => noteJson(note));
	output.result({added, instructions}, () => lines.join('\n'));
	return 0;
}

function faultLine({kind, note, message, isFixed}: NoteFault, style: Style): string {
	const fixed = isFixed ? style('green', ' (fixed)') : '';
	return `${style('yellow', shortId(note.id))} ${kind}: ${message}${fixed}`;
}

export async function lintAction(project: Project, {flags, output}: MemoryCall): Promise<number> {
	const faults = await lintNotes(project.store, flags.fix);
	const json = faults.map(({kind, note, message, isFixed}) => ({
		id: note.id, kind, message, fixed: isFixed,
	}));
	const lines = faults.map(fault => faultLine(fault, output.style));
	output.result(json, () => lines.join('\n') || 'Nothing is wrong with the notes.');
	return faults.every(({isFixed}) => isFixed) ? 0 : 1;
}

import {openProject} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {writeBrief} from '../../memory/brief.js';
import {digestMemory} from '../../memory/digest.js';
import {recall} from '../../memory/recall.js';
import {searchMemory} from '../../memory/search.js';
import {
	digestJson, digestText, hitJson, hitLines,
} from '../../report/memory.js';
import {usageFailure} from '../../system/failure.js';
import {defineCommand} from '../command.js';
import {parseWholeNumber} from '../number-flags.js';
import {pickAction} from '../pick-action.js';
import {isOwnOnly, memoryFlags, type MemoryCall} from './memory-flags.js';
import {importAction, lintAction, noteAction} from './note-actions.js';

function requireSearchText(action: string, operands: readonly string[]): string {
	const text = operands.join(' ').trim();
	if (text === '') {
		throw usageFailure(`Say what to look for, as in: git ait memory ${action} "token expiry"`);
	}

	return text;
}

async function digestAction(project: Project, {output}: MemoryCall): Promise<number> {
	const digest = await digestMemory(project.store, isOwnOnly(project));
	output.result(digestJson(digest), () => digestText(digest, output));
	return 0;
}

async function searchAction(project: Project, {flags, operands, output}: MemoryCall): Promise<number> {
	const text = requireSearchText('search', operands);
	const limit = parseWholeNumber('--limit', flags.limit ?? '10');
	const hits = await searchMemory(project.store, text, {limit, isOwnOnly: isOwnOnly(project)});
	output.result(hits.map(hit => hitJson(hit)), () => hitLines(hits, output).join('\n'));
	if (hits.length === 0 && output.format === 'text') {
		output.note('Nothing matches.');
	}

	return 0;
}

async function recallAction(project: Project, {operands, output}: MemoryCall): Promise<number> {
	const {contextBudget} = await project.settings();
	const recalled = await recall(project.store, {text: requireSearchText('recall', operands)});
	const brief = writeBrief(recalled, contextBudget);
	output.result(brief, () => brief.text.trimEnd());
	if (brief.text === '' && output.format === 'text') {
		const hint = 'git ait memory search also shows weaker matches, and other people\'s work.';
		output.note(`Nothing bears on that. ${hint}`);
	}

	return 0;
}

const actions = {
	search: searchAction,
	recall: recallAction,
	note: noteAction,
	import: importAction,
	lint: lintAction,
};

export default defineCommand({
	summary: 'Search what earlier attempts learned, and keep notes for later ones',
	usage: '[search|recall|note|import|lint] [WORDS…] [FLAGS]',
	description: `
		Alone, prints a digest. search ranks attempts, notes, commits and the agents' instruction files. recall prints
		what a run with that task would be told. note takes add TEXT, list or remove ID. import makes notes of
		Markdown files. lint finds duplicates, secrets, long notes and notes about files that are gone, and exits 1 if
		any remain.
	`,
	flags: memoryFlags,
	operands: {least: 0, most: Number.POSITIVE_INFINITY},
	examples: [
		'git ait memory',
		'git ait memory note add "Token times are in milliseconds"',
		'git ait memory search token expiry',
		'git ait memory lint --fix',
	],
	async run({flags, operands: [name, ...operands], output}) {
		const action = name === undefined ? digestAction : pickAction('memory', actions, name);
		return action(await openProject(output.note), {flags, operands, output});
	},
});

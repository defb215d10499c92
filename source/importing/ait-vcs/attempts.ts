// Makes a private record of one of ait-vcs's attempts.
import path from 'node:path';
import {parse as parseShell} from 'shell-quote';
import {adapterOfCommand, builtInAdapters, plainAgent} from '../../agents/registry.js';
import {newBookmark} from '../../agents/transcripts/found.js';
import {countAt, textAt} from '../../agents/transcripts/json-fields.js';
import {Digest} from '../../attempts/conversation/digest.js';
import type {Project} from '../../attempts/project.js';
import {changedFiles} from '../../git/commands/diff.js';
import {anything} from '../../git/commands/refs.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {pathMatcher} from '../../query/paths.js';
import type {Attempt} from '../../store/attempt.js';
import {amendAttempt, createAttempt} from '../../store/records/append.js';
import type {EventDraft} from '../../store/records/event-data.js';
import {refName} from '../../store/refs/names.js';
import {storeConversation, storeOutputText} from '../../store/refs/transcript.js';
import {ifPossible} from '../../system/failure.js';
import type {Row} from '../../system/sqlite/database.js';
import {agentNamed, transcriptOf} from '../transcript-file.js';
import {readCode} from './code.js';
import {
	fileInside, idOf, readPolicy, rowsWith, textInside, timeAt, type Tables,
} from './database.js';

/** `copies` are the commits whose `Attempt-Id` trailer names it. */
export type Theirs = {tables: Tables; row: Row; base: string; copies: readonly string[]};

/** Its file of prompts holds two lines of comment, and then the command line. */
function commandOf({repository}: Project, {tables, row}: Theirs): string[] {
	const [evidence] = rowsWith(tables, 'evidence_summaries', 'attempt_id', row.id);
	const text = textInside(repository, textAt(evidence, 'raw_prompt_ref')) ?? '';
	const line = text.replace(/^(?:#.*\n)*\n?/u, '');
	const words = readPolicy(repository).isExcluded(line)
		? []
		: (ifPossible(() => parseShell(line, name => `$${name}`)) ?? []);
	const [program, ...rest] = words.filter(word => typeof word === 'string');
	return program === undefined ? [] : [path.basename(program), ...rest];
}

function outcomeOf(row: Row): string {
	if (row.reported_status === 'crashed') {
		return 'crashed';
	}

	return row.verified_status === 'failed' || countAt(row, 'result_exit_code') ? 'failed' : 'succeeded';
}

function decisionEvents({tables, row, copies}: Theirs, head: string, landed: string[]): EventDraft[] {
	const time = timeAt(rowsWith(tables, 'attempt_outcomes', 'attempt_id', row.id)[0], 'classified_at')
		?? timeAt(row, 'ended_at');
	const branch = textAt(row, 'result_promotion_ref')?.replace(/^refs\/heads\//u, '');
	const links = copies
		.filter(commit => !landed.includes(commit))
		.map((commit): EventDraft => ({type: 'linked', data: {commit, head}}));
	if (row.verified_status === 'promoted') {
		return [{type: 'applied', data: {head, branch, commits: landed}, time}, ...links];
	}

	return row.verified_status === 'discarded' ? [{type: 'discarded', data: {}, time: timeAt(row, 'ended_at')}] : links;
}

/** It keeps either the agent's own transcript, or what the command printed. */
async function addTranscript(project: Project, attempt: Attempt, {row}: Theirs): Promise<void> {
	const {repository, store} = project;
	const {isExcluded, paths} = readPolicy(repository);
	const candidates = [textAt(row, 'raw_trace_ref'), `.ait/transcripts/${textAt(row, 'id')}.jsonl`];
	for (const file of new Set(candidates.flatMap(stored => fileInside(repository, stored) ?? []))) {
		const text = textInside(repository, file) ?? '';
		const found = file.endsWith('.jsonl') ? transcriptOf(attempt.agent, file, '') : undefined;
		const batch = new ObjectBatch(repository);
		if (found && !isExcluded(text)) {
			const root = textAt(row, 'workspace_ref') ?? repository.mainRoot;
			const digest = new Digest({root, directory: root});
			for await (const {entries} of found.read(newBookmark())) {
				for (const entry of entries) {
					digest.add(entry);
				}
			}

			const isHidden = paths.length > 0 ? pathMatcher(paths) : () => false;
			const lines = digest.lines.filter(line =>
				line.kind !== 'tool' || ![...line.reads, ...line.writes].some(file => isHidden(file)));
			const {filesRead, filesWritten} = digest.summary;
			const data = {
				...digest.summary,
				part: 'imported',
				agent: attempt.agent,
				filesRead: filesRead.filter(file => !isHidden(file)),
				filesWritten: filesWritten.filter(file => !isHidden(file)),
			};
			const refs = await storeConversation(store, batch, attempt, {part: 'imported', lines});
			await amendAttempt(store, attempt, {events: [{type: 'conversation', data}], refs, batch});
		} else if (text.includes('\nSTDOUT:\n') && !isExcluded(text)) {
			const printed = text.slice(text.indexOf('\nSTDOUT:\n') + '\nSTDOUT:\n'.length).replace(/^STDERR:\n/mu, '');
			await amendAttempt(store, attempt, {refs: await storeOutputText(store, batch, attempt, printed), batch});
		}
	}
}

export async function importAttempt(project: Project, theirs: Theirs): Promise<Attempt> {
	const {repository, store} = project;
	const {tables, row, base} = theirs;
	const {storePrompts} = await project.settings();
	const id = idOf(textAt(row, 'id'));
	const [intent] = rowsWith(tables, 'intents', 'id', row.intent_id);
	const command = storePrompts ? commandOf(project, theirs) : [];
	const harness = textAt(row, 'agent_harness') ?? textAt(row, 'agent_id')?.split(':')[0] ?? plainAgent;
	const created = {
		intent: {id: idOf(textAt(row, 'intent_id')), title: textAt(intent, 'title') ?? 'Imported from ait-vcs'},
		agent: agentNamed(harness),
		model: textAt(row, 'agent_model'),
		command,
		prompt: adapterOfCommand(builtInAdapters, command)?.readCommand(command).prompt,
		base,
	};
	const {history: {head, commits}, landed, isPresent} = await readCode(project, tables, row, base);
	const files = isPresent ? await changedFiles(repository, base, head) : [];
	const [startedAt, endedAt] = [timeAt(row, 'started_at'), timeAt(row, 'ended_at')];
	const attempt = await createAttempt(store, id, {
		events: [
			{type: 'created', data: created, time: startedAt},
			{type: 'started', data: {}, time: startedAt},
			{
				type: 'captured',
				data: {
					base,
					head,
					commits,
					files: files.slice(0, 2000),
				},
				time: endedAt,
			},
			{
				type: 'ended',
				data: {status: outcomeOf(row), exitCode: countAt(row, 'result_exit_code')},
				time: endedAt ?? startedAt,
			},
			...decisionEvents(theirs, head, landed),
		],
		facts: {
			isPrivate: true,
			isHeld: true,
			source: 'ait-vcs',
			foundations: [base],
			...(isPresent ? {code: {base, head}} : {isExpired: true}),
		},
		// This keeps git gc from pruning a discarded attempt's commits.
		refs: isPresent ? [{ref: refName('code', id), to: head, from: anything}] : [],
	});
	if (storePrompts) {
		await addTranscript(project, attempt, theirs);
	}

	return attempt;
}

// Brings attempts, intents and people's notes from the database of ait-vcs, schema 7.
import path from 'node:path';
import {textAt, textsAt} from '../../agents/transcripts/json-fields.js';
import {parseSettings, textOfFile} from '../../agents/transcripts/locations.js';
import type {Project} from '../../attempts/project.js';
import {commitsWithTrailer} from '../../git/commands/commit-log.js';
import type {Repository} from '../../git/repository.js';
import {noteDraft} from '../../memory/notes.js';
import {intentDrafts} from '../../store/records/intents.js';
import {createPrivateSideRecord} from '../../store/records/side-records.js';
import {shortId} from '../../store/refs/names.js';
import {exists} from '../../system/files/read.js';
import type {Row} from '../../system/sqlite/database.js';
import type {ImportOptions, Tally} from '../tally.js';
import {importAttempt} from './attempts.js';
import {
	databasePath, idOf, readTables, rowsWith, timeAt, type Tables,
} from './database.js';

const newestSchema = 7;

/** Ait-vcs writes these itself, from transcripts and instruction files. */
const generatedNote = /^(?:agent-memory|attempt-memory|memory-candidate|transcript-summary):/u;

const settingsWithHooks = ['.envrc', '.claude/settings.json', '.codex/hooks.json', '.gemini/settings.json'];

export const hasAitVcs = (repository: Repository) => exists(databasePath(repository));

function closingOf(tables: Tables, row: Row) {
	const status = textAt(row, 'status');
	const edge = rowsWith(tables, 'intent_edges', 'parent_intent_id', row.id).find(({edge_type: type}) =>
		type === 'superseded_by');
	// Its other states are not kept up to date.
	return status === 'abandoned' || status === 'superseded'
		? {status, by: edge && idOf(textAt(edge, 'child_intent_id'))}
		: undefined;
}

async function importIntents({store}: Project, tables: Tables, tally: Tally, {dryRun}: ImportOptions): Promise<void> {
	for (const row of tables.get('intents') ?? []) {
		const id = idOf(textAt(row, 'id'));
		const description = {
			title: textAt(row, 'title') ?? '',
			description: textAt(row, 'description'),
			kind: textAt(row, 'kind'),
			tags: textsAt(parseSettings(textAt(row, 'tags_json') ?? '')),
		};
		const drafts = intentDrafts(description, closingOf(tables, row)).map(draft => ({
			...draft,
			time: timeAt(row, 'created_at'),
		}));
		if (!store.sides.intent.has(id)) {
			tally.intents++;
			if (!dryRun) {
				await createPrivateSideRecord(store, 'intent', id, drafts);
			}
		}
	}
}

async function importNotes({store}: Project, tables: Tables, tally: Tally, {dryRun}: ImportOptions): Promise<void> {
	const notes = tables
		.get('memory_notes')
		?.filter(row => row.active !== 0 && !generatedNote.test(textAt(row, 'source') ?? ''));
	const facts = tables.get('memory_facts')
		?.filter(row => row.status === 'accepted' && row.human_review_state === 'approved' && !row.superseded_by);
	for (const row of [...notes ?? [], ...facts ?? []]) {
		const [text, time] = [textAt(row, 'body'), timeAt(row, 'created_at')];
		const id = idOf(textAt(row, 'id'), time);
		if (text !== undefined && !store.sides.memory.has(id)) {
			tally.notes++;
			if (!dryRun) {
				await createPrivateSideRecord(store, 'memory', id, [{...noteDraft({text, files: []}), time}]);
			}
		}
	}
}

async function importAttempts(project: Project, tables: Tables, tally: Tally, options: ImportOptions): Promise<void> {
	const {repository, store} = project;
	const marked = await commitsWithTrailer(repository, 'Attempt-Id');
	const rows = tables.get('attempts') ?? [];
	for (const [index, row] of rows.entries()) {
		options.showProgress(`Reading ait-vcs: ${index + 1} of ${rows.length}`);
		const id = idOf(textAt(row, 'id'));
		const base = textAt(row, 'base_ref_oid') ?? '';
		if (store.records.has(id) || store.forgotten.has(id)) {
			tally.known++;
		} else if (row.verified_status === 'pending' && row.reported_status !== 'crashed') {
			tally.remarks.push(`Skipped ${shortId(id)}, which is still open in ait-vcs.`);
		} else if (/^(?:[\da-f]{40}|[\da-f]{64})$/u.test(base)) {
			tally.attempts++;
			const copies = marked.filter(({values}) => values.includes(textAt(row, 'id') ?? '')).map(({oid}) => oid);
			const attempt = options.dryRun
				? undefined
				: await importAttempt(project, {
					tables, row, base, copies,
				});
			if (attempt?.facts.isExpired) {
				tally.remarks.push(`This clone no longer has the code of ${shortId(id)}.`);
			}
		} else {
			tally.remarks.push(`Skipped ${shortId(id)}, which names no commit that it started from.`);
		}
	}
}

export async function importAitVcs(project: Project, tally: Tally, options: ImportOptions): Promise<void> {
	const {repository} = project;
	const tables = readTables(repository);
	const version = Number(textAt(rowsWith(tables, 'meta', 'key', 'schema_version')[0], 'value'));
	if (version > newestSchema) {
		tally.remarks.push(`Its database has schema ${version}, so what is newer than ${newestSchema} is left out.`);
	}

	await importIntents(project, tables, tally, options);
	await importAttempts(project, tables, tally, options);
	await importNotes(project, tables, tally, options);
	const hooked = settingsWithHooks.filter(file =>
		/\.ait\/(?:bin|adapters)/u.test(textOfFile(path.join(repository.mainRoot, file)) ?? ''));
	if (hooked.length > 0) {
		tally.remarks.push(`Ait-vcs goes on making attempts until you take it out of ${hooked.join(', ')}.`);
	}
}

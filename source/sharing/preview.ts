// What a dry run shows of the records that would be sent.
import {readNotesInMemory} from '../memory/notes.js';
import {loadOutlines} from '../store/lookup.js';
import {readIntentRecords} from '../store/records/intents.js';
import {prefixes, type SideKind} from '../store/refs/names.js';
import {idOf, plannedStore, type Round} from './round.js';

export type Preview = {
	kind: 'attempt' | SideKind;
	id: string;
	/** Of a memory note, its whole text. */
	title: string;
	/** Of an intent, its description. */
	prompts: string[];
	files: string[];
};

/** Oldest first, within each kind. */
export async function readPreviews(round: Round, refs: readonly string[]): Promise<Preview[]> {
	const idsIn = (...folders: string[]) =>
		new Set(refs.filter(ref => folders.some(folder => ref.startsWith(folder))).map(ref => idOf(ref)).toSorted());
	const attemptIds = [...idsIn(prefixes.record, prefixes.sharedCode, prefixes.transcript)];
	const {attempts} = await loadOutlines(plannedStore(round, attemptIds), attemptIds, () => true);
	const intentRecords = await readIntentRecords(round.store);
	const intents = [...idsIn(prefixes.intent)].flatMap(id => intentRecords.get(id) ?? []);
	const notes = await readNotesInMemory(round.store, [...idsIn(prefixes.memory)]);
	return [
		...attempts.map(({id, intent, prompts, files}): Preview => ({
			kind: 'attempt', id, title: intent.title, prompts, files: files.map(({path}) => path),
		})),
		...intents.map(({id, title, description}): Preview => ({
			kind: 'intent', id, title, prompts: description ? [description] : [], files: [],
		})),
		...notes.map(({id, text, files}): Preview => ({
			kind: 'memory', id, title: text, prompts: [], files,
		})),
	];
}

import type {TracedLine} from '../provenance/blame.js';
import type {Attempt} from '../store/attempt.js';
import type {Edit} from '../store/records/edits.js';
import {
	takenBackTurns, turnAgreedTo, turnsOf, type Turn,
} from '../store/records/turns.js';
import type {Line} from '../store/refs/transcript.js';
import {excerpt, type Field} from './attempt-details.js';

export const agreedTurnOf = ({attempt, turn}: TracedLine) => attempt && turn && turnAgreedTo(turnsOf(attempt), turn);

/** The prompt that wrote a line, the one before it if that is only a yes, and the answer. None without a prompt. */
export function turnFields(line: TracedLine): Field[] {
	const {turn} = line;
	return turn?.prompt === undefined
		? []
		: [
			['Prompt', excerpt(turn.prompt)],
			['Before it', excerpt(agreedTurnOf(line)?.prompt)],
			['Answer', excerpt(turn.answer)],
		];
}

export type TurnWithFiles = Turn & {files: string[]; isTakenBack: boolean};

/** The files that each turn changed: those that its tools wrote, and those in which it owns lines. */
export function describeTurns(
	attempt: Attempt,
	conversation: readonly Line[],
	edits: readonly Edit[],
): TurnWithFiles[] {
	const takenBack = takenBackTurns(attempt);
	const turns = turnsOf(attempt).map(turn => ({...turn, files: new Set<string>()}));
	const prompted = turns.filter(({prompt}) => prompt !== undefined);
	const add = (turn: typeof turns[number] | undefined, files: readonly string[]) => {
		for (const file of files) {
			turn?.files.add(file);
		}
	};

	let promptCount = 0;
	for (const line of conversation) {
		promptCount += Number(line.kind === 'prompt');
		add(prompted[promptCount - 1], line.kind === 'tool' ? line.writes : []);
	}

	for (const {turn, path} of edits.filter(edit => hasWrittenLines(edit))) {
		add(turns.find(({number}) => number === turn), [path]);
	}

	return turns.map(turn => ({...turn, files: [...turn.files], isTakenBack: takenBack.has(turn.number)}));
}

/** An edit that only removes lines has changed its file too. */
function hasWrittenLines({hunks}: Edit): boolean {
	const addedCount = (rows: readonly string[]) => rows.filter(row => row.startsWith('+')).length;
	return hunks.length === 0
		|| hunks.some(({rows, carried}) => !carried?.length || new Set(carried).size < addedCount(rows));
}

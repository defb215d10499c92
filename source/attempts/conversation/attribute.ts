// Records which turn, or which person, wrote the lines of an attempt's commits. A run of one turn needs no record.
import {attribute, attributeToPerson, editsOfAttempt} from '../../provenance/attribution.js';
import type {Attempt} from '../../store/attempt.js';
import {livePath} from '../../store/live.js';
import {amendAttempt} from '../../store/records/append.js';
import {formatEdits, parseEdits} from '../../store/records/edits.js';
import type {EventDraft} from '../../store/records/event-data.js';
import {noTurn, turnsByRun} from '../../store/records/turns.js';
import {readText} from '../../system/files/read.js';
import {writeAtomically} from '../../system/files/write.js';
import {intactWorkspace} from '../../workspace/locate.js';
import {takeSnapshot} from '../../workspace/snapshot.js';
import type {Project} from '../project.js';
import {findOwnWorktrees, takeInWorktree} from './own-worktree.js';
import {editsOfRun, noteStep} from './run-edits.js';
import type {Timeline} from './timeline.js';

/** An agent that runs without a screen starts its turn, and exits after it, sooner than this. */
const idleMs = 1500;

const editsPath = ({repository}: Project, id: string) => livePath(repository, id, 'edits.jsonl');

/** Where the run's command line has the first prompt, that turn began with the run. */
function mayHaveSeveralWriters(attempt: Attempt, {turns}: Timeline, since: number): boolean {
	const [first] = turns;
	const lastStart = attempt.events.findLast(event => event.type === 'started')?.data;
	const created = attempt.events.find(event => event.type === 'created')?.data;
	if (first && ((lastStart?.agent ? lastStart : created)?.prompt !== undefined || first.start - since < idleMs)) {
		first.start = since;
	}

	return first !== undefined
		&& (turns.length > 1 || first.start > since || Date.now() - (first.end ?? Date.now()) > idleMs);
}

/** Call it once the agent has ended, and before its work is captured. */
export async function settleTimeline(project: Project, attempt: Attempt, timeline: Timeline, since: number) {
	const workspace = intactWorkspace(project.repository, attempt);
	if (!workspace) {
		return;
	}

	const worktrees = findOwnWorktrees(project, timeline, since);
	if (mayHaveSeveralWriters(attempt, timeline, since)) {
		const {workspace: {maxFileSize}} = await project.settings();
		const {tree} = await takeSnapshot(workspace, {maxFileSize, isFinal: false});
		await noteStep(project, attempt, workspace, tree);
		const edits = await editsOfRun(project, attempt.id, timeline, [...worktrees, workspace].map(({root}) => root));
		writeAtomically(editsPath(project, attempt.id), formatEdits(edits), 0o600);
	}

	for (const worktree of worktrees) {
		await takeInWorktree(project, workspace, worktree);
	}
}

function commitsBeforeLastRun({events}: Attempt): Set<string> {
	const before = events.slice(0, events.findLastIndex(({type}) => type === 'started'));
	return new Set(before.flatMap(event => event.type === 'captured' ? event.data.commits : []));
}

/** The commits that `apply --now` made during the last run. */
function landedDuringRun({events}: Attempt): string[] {
	const during = events.slice(events.findLastIndex(({type}) => type === 'started'));
	return during.flatMap(event => event.type === 'partly-applied' ? event.data.commits : []);
}

/** Call it once the run's work is captured. */
export async function attributeRun(project: Project, attempt: Attempt): Promise<Attempt> {
	const {repository, store} = project;
	const text = readText(editsPath(project, attempt.id));
	const earlier = commitsBeforeLastRun(attempt);
	const added = attempt.commits.filter(commit => !earlier.has(commit));
	const commits = [...new Set([...added, ...landedDuringRun(attempt)])];
	const [first, ...later] = text === undefined ? [] : turnsByRun(attempt).at(-1) ?? [];
	if (!first || commits.length === 0) {
		return attempt;
	}

	const own = parseEdits(text).map(edit =>
		edit.turn === noTurn ? edit : {...edit, turn: first.number + edit.turn - 1});
	// The agent may have rewritten earlier commits, whose lines keep their turns.
	const hasRewritten = [...earlier].some(commit => !attempt.commits.includes(commit));
	const edits = [...(hasRewritten ? await editsOfAttempt(repository, attempt) : []), ...own];
	const attributions = await attribute(repository, commits, edits, later.length === 0 ? first.number : undefined);
	const events = attributions
		.filter(({lines}) => lines.length > 0)
		.map((data): EventDraft => ({type: 'attributed', data}));
	return events.length > 0 ? amendAttempt(store, attempt, {events}) : attempt;
}

/** For commits that were captured while no command ran: whatever is new in them, a person wrote. */
export async function eventsForPerson({repository}: Project, attempt: Attempt, commits: readonly string[]) {
	const known = new Set(attempt.links);
	const fresh = attempt.facts.owner ? [] : commits.filter(commit => !known.has(commit));
	const isAddition = attempt.commits.every((commit, index) => commit === commits[index]);
	const attributions = isAddition
		? fresh.map(commit => ({commit, turn: noTurn, lines: []}))
		: await attributeToPerson(repository, attempt, fresh);
	return attributions.map((data): EventDraft => ({type: 'attributed', data}));
}

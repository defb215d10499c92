// Who changed what during a run in a workspace. The transcript has the edits of file tools. Any other change belongs to
// the turn that was under way when the file was written, and between turns to a person.
import fs from 'node:fs';
import path from 'node:path';
import * as v from 'valibot';
import {changedEntries, readFilePatchesBetween} from '../../git/commands/diff.js';
import type {Checkout} from '../../git/repository.js';
import {keepWritten, markCarried} from '../../provenance/edits/carry.js';
import {readLinesAt} from '../../provenance/edits/commits.js';
import {readLinesOnDisk} from '../../provenance/uncommitted.js';
import type {Attempt} from '../../store/attempt.js';
import {livePath} from '../../store/live.js';
import type {Edit} from '../../store/records/edits.js';
import {noTurn} from '../../store/records/turns.js';
import {inspect, readText} from '../../system/files/read.js';
import {groupBy} from '../../system/lists.js';
import {parseJson} from '../../system/text/json.js';
import type {Project} from '../project.js';
import {resolveEdit} from './file-change.js';
import type {TimedTurn, Timeline} from './timeline.js';

/** The workspace's files at one moment, and when each of those that differ from the step before was written. */
const stepSchema = v.object({from: v.string(), to: v.string(), times: v.record(v.string(), v.number())});

type Step = v.InferOutput<typeof stepSchema>;

/** A transcript's times and a file's are not taken at the same instant. */
const graceMs = 250;
const leastHintLength = 8;

const stepsPath = ({repository}: Project, id: string) => livePath(repository, id, 'steps.jsonl');

const readSteps = (project: Project, id: string): Step[] =>
	(readText(stepsPath(project, id)) ?? '').split('\n').flatMap(line => parseJson(stepSchema, line) ?? []);

/** Notes that the workspace now has the files of `tree`. */
export async function noteStep(project: Project, attempt: Attempt, {root}: Checkout, tree: string): Promise<void> {
	const from = readSteps(project, attempt.id).at(-1)?.to
		?? attempt.events.findLast(event => event.type === 'captured')?.data.head
		?? attempt.base;
	const changes = await changedEntries(project.repository, from, tree);
	const times = changes.map(change =>
		[change.path, inspect(path.join(root, change.path))?.ctimeMs ?? Date.now()] as const);
	fs.appendFileSync(
		stepsPath(project, attempt.id),
		`${JSON.stringify({from, to: tree, times: Object.fromEntries(times)})}\n`,
	);
}

/** Counted from 1 within the run. */
function turnUnderWay(turns: readonly TimedTurn[], time: number): number {
	const index = turns.findLastIndex(({start}, index) => start - (index === 0 ? graceMs : 0) <= time);
	return index !== -1 && time <= (turns[index]?.end ?? Number.POSITIVE_INFINITY) + graceMs ? index + 1 : noTurn;
}

/** Quick turns can share a step. A line that only one turn's commands spell out is that turn's. */
function turnThatTyped(turns: readonly TimedTurn[], text: string): number | undefined {
	const wanted = text.trim();
	const typing = wanted.length < leastHintLength
		? []
		: turns.flatMap(({commands}, index) => commands.some(command => command.includes(wanted)) ? [index + 1] : []);
	return typing.length === 1 ? typing[0] : undefined;
}

async function editsOfStep(
	{repository}: Project,
	step: Step,
	{turns}: Timeline,
	told: readonly Edit[],
): Promise<Edit[]> {
	const files = await readFilePatchesBetween(repository, step);
	const whole = files.map(({path, hunks}): Edit => ({
		turn: noTurn, time: step.times[path] ?? 0, path, hunks, evidence: 'command',
	}));
	markCarried(whole);
	return whole.flatMap(edit => {
		const underWay = turnUnderWay(turns, edit.time);
		// A turn that ran no command has told of all that it did to a file. The rest was there before it began.
		const isTold = turns[underWay - 1]?.commands.length === 0
			&& told.some(({turn, path}) => turn === underWay && path === edit.path);
		const writerOf = (text: string) => turnThatTyped(turns, text) ?? (isTold ? noTurn : underWay);
		const added = edit.hunks.flatMap(({rows}) => rows.filter(row => row.startsWith('+')));
		return [...new Set(added.map(row => writerOf(row.slice(1))))].map(turn =>
			({...edit, turn, hunks: edit.hunks.map(hunk => keepWritten(hunk, (_, text) => writerOf(text) === turn))}));
	});
}

async function editsInTranscript({repository}: Project, steps: readonly Step[], timeline: Timeline, roots: string[]) {
	const edits: Edit[] = [];
	for (const {turn, time, file, edit} of timeline.edits) {
		const root = roots.find(root => file.startsWith(root + path.sep));
		const relative = root && path.relative(root, file);
		if (root && relative) {
			const before = steps.find(({times}) => (times[relative] ?? 0) >= time - graceMs)?.from ?? steps.at(-1)?.to;
			const lines = edit.form === 'hunks' || !before ? [] : await readLinesAt(repository, before, relative);
			const {hunks, isGuess} = resolveEdit(edit, {
				expected: lines.length > 0 ? lines.join('\n') : null,
				onDisk: () => readLinesOnDisk({root}, relative).join('\n'),
			});
			edits.push({
				turn, time, path: relative, hunks, evidence: isGuess ? 'command' : 'exact',
			});
		}
	}

	for (const ofOneTurn of groupBy(edits, ({turn}) => turn).values()) {
		markCarried(ofOneTurn);
	}

	return edits;
}

/** Turns are counted from 1 within the run. `roots` are the folders that the agent worked in, innermost first. */
export async function editsOfRun(project: Project, id: string, timeline: Timeline, roots: string[]): Promise<Edit[]> {
	const steps = readSteps(project, id);
	const told = await editsInTranscript(project, steps, timeline, roots);
	const edits = [...told];
	for (const step of steps) {
		edits.push(...await editsOfStep(project, step, timeline, told));
	}

	return edits;
}

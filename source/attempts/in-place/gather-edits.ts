// Joins what the transcript and the hooks have seen of a conversation's edits. The transcript says exactly what a file
// tool wrote, so a hook's view of that call only adds what the file held before.
import path from 'node:path';
import type {Repository} from '../../git/repository.js';
import {changeBetween} from '../conversation/file-change.js';
import type {TimedEdit, Timeline} from '../conversation/timeline.js';
import type {Histories} from './base.js';
import {filesOfCall, type ToolCall} from './command-edits.js';
import {textSeen, type HookCall} from './hook-calls.js';

export type SeenEdit = TimedEdit & {before?: string | null; isByCommand?: boolean};

/** An agent writes its transcript within this long of a tool's end. */
const transcriptLagMs = 3000;

function pairCalls(calls: readonly HookCall[]): ToolCall[] {
	const open = new Map<string, HookCall>();
	const pairs: ToolCall[] = [];
	for (const call of calls) {
		const before = open.get(call.callKey);
		if (call.moment === 'before') {
			open.set(call.callKey, call);
		} else if (call.moment === 'after' && before) {
			pairs.push({before, after: call});
			open.delete(call.callKey);
		}
	}

	return pairs;
}

type Gathering = {
	repository: Repository;
	histories: Histories;
	timeline: Timeline;
	/** The conversation's own, and those of all conversations. */
	calls: readonly HookCall[];
	allCalls: readonly HookCall[];
	/** The calls that are no longer needed are added to it. */
	used: Set<HookCall>;
};

/** Whether another conversation called a tool during this call, or was in the middle of one when it began. */
function isCrowded({calls, allCalls}: Gathering, {before, after}: ToolCall): boolean {
	const others = allCalls.filter(call => call.root === after.root && call.conversation !== calls[0]?.conversation);
	const earlier = others.findLast(({time}) => time < before.time);
	return earlier?.moment === 'before'
		|| others.some(({time, moment}) =>
			time >= before.time && time <= after.time && ['before', 'after'].includes(moment));
}

async function editsOfCall(gathering: Gathering, call: ToolCall): Promise<SeenEdit[]> {
	const {repository, histories, timeline} = gathering;
	const {time} = call.before;
	const edits: SeenEdit[] = [];
	for (const file of await filesOfCall(repository, histories, {...call, isCrowded: isCrowded(gathering, call)})) {
		const [before, after] = [
			await textSeen(repository, call.before, file),
			await textSeen(repository, call.after, file),
		];
		// A command such as `apply_patch` is in the transcript too.
		const isTold = timeline.edits.some(told =>
			told.file === file && told.time >= time && told.time <= call.after.time);
		if (before !== undefined && after !== undefined && before !== after && !isTold) {
			edits.push({
				turn: timeline.turnAt(time),
				time,
				file: path.normalize(file),
				edit: changeBetween(before, after),
				isByCommand: true,
			});
		}
	}

	return edits;
}

/** Oldest first. */
export async function gatherEdits(gathering: Gathering): Promise<SeenEdit[]> {
	const {repository, timeline, calls, used} = gathering;
	const edits: SeenEdit[] = [];
	for (const edit of timeline.edits) {
		const call = calls.findLast(call =>
			call.moment === 'before'
			&& call.head === undefined
			&& call.files.has(edit.file)
			&& call.time <= edit.time + 1);
		const isFresh = call !== undefined && !edits.some(({file, time}) => file === edit.file && time >= call.time);
		edits.push({...edit, before: isFresh ? await textSeen(repository, call, edit.file) : undefined});
		if (call) {
			used.add(call);
		}
	}

	const hasStoppedSince = (time: number) => calls.some(call => call.moment === 'stop' && call.time >= time);
	const pairs = pairCalls(calls);
	for (const call of pairs) {
		const {before, after} = call;
		const mayYetBeTold = before.head === undefined && !used.has(before) && !hasStoppedSince(after.time)
			&& timeline.time < after.time && Date.now() - after.time < transcriptLagMs;
		if (!mayYetBeTold) {
			edits.push(...(used.has(before) ? [] : await editsOfCall(gathering, call)));
			used.add(before).add(after);
		}
	}

	// A call that is still open when the turn ends was refused or cut off.
	const paired = new Set(pairs.flatMap(({before, after}) => [before, after]));
	for (const call of calls.filter(call =>
		!paired.has(call) && (call.moment !== 'before' || hasStoppedSince(call.time)))) {
		used.add(call);
	}

	return edits.toSorted((a, b) => a.time - b.time);
}

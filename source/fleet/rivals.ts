// Finds, compares and discards rivals: the attempts at one intent.
import {discardAttempt} from '../attempts/cleanup/discard.js';
import {diffRange, type Range} from '../attempts/diff-range.js';
import type {Project} from '../attempts/project.js';
import {listIntents, pickIntent} from '../query/intents.js';
import {isDecided, type Attempt} from '../store/attempt.js';
import {loadAttemptsWhere} from '../store/cache/summaries.js';
import {findAttempts, findAttempt} from '../store/find.js';
import {groupBy, mapConcurrently} from '../system/lists.js';
import {stopAttempt} from './background/waiting.js';

/** The attempts at an intent, oldest first. */
async function attemptsAt(project: Project, intentId: string): Promise<Attempt[]> {
	const {attempts} = await loadAttemptsWhere(project.store, ['intentId'], row => row.intentId === intentId);
	return attempts.toReversed();
}

/** The id of the intent of the attempt with this name, or else of the intent with this name. */
async function findIntentId({store}: Project, name: string): Promise<string> {
	try {
		const attempt = await findAttempt(store, name);
		return attempt.intent.id;
	} catch (error) {
		const intents = await listIntents(store);
		const namesIntent = intents.some(({id, title}) => id.endsWith(name.toLowerCase()) || title === name);
		if (name === 'latest' || !namesIntent) {
			throw error;
		}

		return pickIntent(intents, name).id;
	}
}

/** Several names are attempts. One is an attempt or an intent, and stands for all the attempts at that intent. */
export async function findRivals(project: Project, names: readonly string[]): Promise<Attempt[]> {
	if (names.length > 1) {
		return findAttempts(project.store, names);
	}

	const [name = 'latest'] = names;
	return attemptsAt(project, await findIntentId(project, name));
}

/** Each file that more than one of the attempts changes, with the ids of those that do. */
export function filesInCommon(attempts: readonly Attempt[]): Array<{path: string; attempts: string[]}> {
	const changes = attempts.flatMap(({id, files}) => files.map(({path}) => ({id, path})));
	return [...groupBy(changes, ({path}) => path)]
		.map(([path, group]) => ({path, attempts: group.map(({id}) => id)}))
		.filter(file => file.attempts.length > 1);
}

/** From the first attempt's result to the second's. */
export async function rangeBetween(project: Project, pair: readonly Attempt[]): Promise<Range> {
	const [first, second] = await Promise.all(pair.map(async attempt => diffRange(project, attempt)));
	if (!first || !second) {
		throw new Error(`A diff between attempts takes two, not ${pair.length}.`);
	}

	return {from: first.to, to: second.to};
}

function canDiscard(attempt: Attempt): boolean {
	const isRunningElsewhere = attempt.status === 'running' && !attempt.isLive;
	return attempt.facts.isOwn === true && !isDecided(attempt) && !isRunningElsewhere;
}

/** Stops and discards this clone's other undecided attempts at the winner's intent. */
export async function discardRivals(project: Project, winner: Attempt): Promise<Attempt[]> {
	const attempts = await attemptsAt(project, winner.intent.id);
	const rivals = attempts.filter(attempt => attempt.id !== winner.id && canDiscard(attempt));
	await Promise.all(rivals.filter(({isLive}) => isLive).map(async attempt => stopAttempt(project, attempt)));
	const reason = `${winner.shortId} was applied instead`;
	return mapConcurrently(rivals, 1, async ({id}) => discardAttempt(project, id, reason));
}

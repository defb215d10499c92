import {discardAttempt} from '../attempts/cleanup/discard.js';
import {diffRange, type Range} from '../attempts/diff-range.js';
import type {Project} from '../attempts/project.js';
import {listIntents, pickIntent} from '../query/intents.js';
import {isDecided, type Attempt} from '../store/attempt.js';
import {loadAttemptsWhere} from '../store/cache/summaries.js';
import {findAttempts, findAttempt} from '../store/lookup.js';
import {groupBy, mapConcurrently} from '../system/lists.js';
import {stopAttempt} from './background/waiting.js';

/** The attempts at an intent, oldest first. */
async function attemptsAt(project: Project, intentId: string): Promise<Attempt[]> {
	const {attempts} = await loadAttemptsWhere(project.store, ['intentId'], row => row.intentId === intentId);
	return attempts.toReversed();
}

/** Several names are attempts. One is an attempt or an intent, and stands for all the attempts at that intent. */
export async function findRivals(project: Project, names: readonly string[]): Promise<Attempt[]> {
	if (names.length > 1) {
		return findAttempts(project.store, names);
	}

	const [name = 'latest'] = names;
	const intent = await findAttempt(project.store, name).then(attempt => attempt.intent, async (error: unknown) => {
		const intents = await listIntents(project.store);
		if (name === 'latest' || !intents.some(({id, title}) => id.endsWith(name.toLowerCase()) || title === name)) {
			throw error;
		}

		return pickIntent(intents, name);
	});
	return attemptsAt(project, intent.id);
}

/** Each file that more than one of them changes, with those that do. */
export function filesInCommon(attempts: readonly Attempt[]): Array<{path: string; attempts: string[]}> {
	const changes = groupBy(attempts.flatMap(({id, files}) => files.map(({path}) => ({id, path}))), ({path}) => path);
	return [...changes].filter(([, {length}]) => length > 1).map(([path, group]) => ({path, attempts: group.map(({id}) => id)}));
}

/** From the first one's result to the second's. */
export async function rangeBetween(project: Project, pair: readonly Attempt[]): Promise<Range> {
	const [first, second] = await Promise.all(pair.map(async attempt => diffRange(project, attempt)));
	return {from: first!.to, to: second!.to};
}

/** Stops and discards this clone's undecided attempts at the winner's intent. */
export async function discardRivals(project: Project, winner: Attempt): Promise<Attempt[]> {
	const attempts = await attemptsAt(project, winner.intent.id);
	const rivals = attempts.filter(attempt => attempt.id !== winner.id && attempt.facts.isOwn && !isDecided(attempt) && (attempt.isLive || attempt.status !== 'running'));
	await Promise.all(rivals.filter(({isLive}) => isLive).map(async attempt => stopAttempt(project, attempt)));
	return mapConcurrently(rivals, 1, async ({id}) => discardAttempt(project, id, `${winner.shortId} was applied instead`));
}

import {gitLines} from '../git/run.js';
import type {Attempt} from '../store/attempt.js';
import type {Link} from '../store/events.js';
import {attemptsLinkedTo} from '../store/link-index.js';
import {noteLandings} from '../store/notes.js';
import type {Store} from '../store/store.js';
import {keepLinks} from './save-links.js';

export {publishInferredLinks} from './save-links.js';

export type Relinked = {
	/** How many commits were looked at. */
	examined: number;
	/** The links that are new, each with its attempt as it is now. */
	links: Array<Link & {attempt: Attempt}>;
};

/** Links the commits of a range, by default those of HEAD, to the attempts whose work they hold. */
export async function relink(store: Store, {range = 'HEAD'}: {range?: string} = {}): Promise<Relinked> {
	const commits = await gitLines(store.repository, ['rev-list', '--ignore-missing', '--end-of-options', range, '--']);
	const {attempts} = await attemptsLinkedTo(store, commits);
	const links: Relinked['links'] = [];
	for (const attempt of attempts.filter(({head, status}) => status !== 'applied' && commits.includes(head ?? ''))) {
		const link = {commit: attempt.head!, head: attempt.head!, holds: 'all'};
		links.push({...link, attempt: await keepLinks(store, attempt, [link])});
	}

	await noteLandings(store.repository, links.map(({attempt}) => attempt));
	return {examined: commits.length, links};
}

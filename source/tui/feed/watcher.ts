import {readConversations} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {refsStamp} from '../../git/commands/ref-packing.js';
import {resolveCommit} from '../../git/commands/revision-range.js';
import {waitingIds} from '../../store/live.js';
import type {Tips} from '../../store/records/record.js';
import {prefixes} from '../../store/refs/names.js';
import {reopenStore, type Store} from '../../store/store.js';
import {userCheckout} from '../../workspace/user-checkout.js';

export const refreshIntervalMs = 1000;

/** Once in so many refreshes, the refs are listed whatever file times say, and the selected attempt is previewed. */
export const roundsBetweenFullChecks = 4;

const watchedFolders = [
	prefixes.record,
	prefixes.localRecord,
	prefixes.privateRecord,
	prefixes.intent,
	prefixes.forgotten,
];

function haveSameTips(a: ReadonlyMap<string, Tips>, b: ReadonlyMap<string, Tips>): boolean {
	return a.size === b.size
		&& [...a].every(([id, {shared, local}]) => b.get(id)?.shared === shared && b.get(id)?.local === local);
}

function isSameStore(a: Store, b: Store): boolean {
	return a.records.text === b.records.text && haveSameTips(a.sides.intent, b.sides.intent);
}

/** The repository as it was at the last refresh. `project.store` stays the same object until a record changes. */
export class Watcher {
	/** Counts refreshes. A running attempt changes without its refs moving, so it is read again at each. */
	round = 0;
	/** Changes whenever the file of a watched ref does. */
	refsStamp = '';
	/** Of the user's checkout. Absent until the first refresh. */
	head: string | undefined;

	/** The attempts that wait for a person. */
	waiting: string[];

	constructor(public project: Project) {
		this.waiting = waitingIds(project.repository);
	}

	async refresh(trustsFileTimes: boolean): Promise<void> {
		const {repository, store: before} = this.project;
		if (!trustsFileTimes) {
			// On a copy, since a store that is on the screen must not change under it.
			await readConversations({
				...this.project,
				store: {...before, records: before.records.copy()},
				notify() {
					/* The screen has no room. */
				},
			});
		}

		const stamp = refsStamp(repository, watchedFolders);
		const [store, head] = await Promise.all([
			trustsFileTimes && stamp === this.refsStamp ? before : reopenStore(before),
			resolveCommit(userCheckout(repository), 'HEAD'),
		]);
		this.project = {...this.project, store: isSameStore(before, store) ? before : store};
		this.refsStamp = stamp;
		this.head = head;
		this.waiting = waitingIds(repository);
		this.round++;
	}
}

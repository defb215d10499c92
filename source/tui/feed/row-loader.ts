import {setTimeout} from 'node:timers/promises';
import {loadAttempts} from '../../store/lookup.js';
import {messageOf} from '../../system/failure.js';
import type {BrowserModel} from '../reducer.js';
import {
	attemptAt, listRows, type Entry, type State,
} from '../state.js';
import {refreshIntervalMs, type Watcher} from './watcher.js';

const pageSize = 50;

/** The whole pages that hold the rows in view, and half a page on either side. */
function idsNearScreen(state: State): string[] {
	const firstPage = Math.max(0, Math.floor((state.listTop / pageSize) - 0.5));
	const lastPage = Math.ceil(((state.listTop + listRows(state)) / pageSize) + 0.5);
	return state.ids.slice(firstPage * pageSize, lastPage * pageSize).filter(id => !state.headings.has(id));
}

/** Reads the records of the rows near the screen, and again when they change. */
export class RowLoader {
	readonly #loadedVersions = new Map<string, string>();
	#isLoading = false;

	constructor(private readonly model: BrowserModel, private readonly watcher: Watcher) {}

	/** Changes whenever the attempt's record is read again. */
	loadedVersionOf(id: string): string | undefined {
		return this.#loadedVersions.get(id);
	}

	async load(): Promise<void> {
		const wanted = idsNearScreen(this.model.state).map(id => ({id, version: this.#currentVersionOf(id)}));
		const stale = wanted.filter(({id, version}) => this.#loadedVersions.get(id) !== version);
		if (this.#isLoading || stale.length === 0) {
			return;
		}

		this.#isLoading = true;
		const entries = await this.#tryToRead(stale.map(({id}) => id));
		this.#isLoading = false;
		if (entries) {
			for (const {id, version} of stale) {
				this.#loadedVersions.set(id, version);
			}
		}

		// After a failure too, since it is a change of state that leads to the next try.
		this.model.dispatch({type: 'loaded', entries: entries ?? []});
	}

	#currentVersionOf(id: string): string {
		const {project, round} = this.watcher;
		const tips = project.store.records.get(id);
		const hasProcess = attemptAt(this.model.state, id)?.facts.owner;
		return [tips?.shared, tips?.local, hasProcess ? round : ''].join(' ');
	}

	/** A failure is shown, and waited out, so that the next try does not follow at once. */
	async #tryToRead(ids: readonly string[]): Promise<Entry[] | undefined> {
		try {
			const {attempts, unreadable} = await loadAttempts(this.watcher.project.store, ids);
			return [...attempts, ...unreadable];
		} catch (error) {
			this.model.dispatch({type: 'notice', notice: messageOf(error)});
			await setTimeout(refreshIntervalMs, undefined, {ref: false});
			return undefined;
		}
	}
}

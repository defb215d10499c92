import type {Store} from '../../store/store.js';
import {messageOf} from '../../system/failure.js';
import type {BrowserModel} from '../reducer.js';
import {arrange} from './arrange.js';
import type {Watcher} from './watcher.js';

/** Arranges the list again whenever the store, the filter or the grouping has changed. */
export class ListLoader {
	#last: {store: Store; filter: string; isGrouped: boolean} | undefined;
	#isLoading = false;

	constructor(private readonly model: BrowserModel, private readonly watcher: Watcher) {}

	async load(): Promise<void> {
		const {filter, isGrouped} = this.model.state;
		const {store} = this.watcher.project;
		const last = this.#last;
		if (this.#isLoading || (last?.store === store && last.filter === filter && last.isGrouped === isGrouped)) {
			return;
		}

		this.#isLoading = true;
		this.#last = {store, filter, isGrouped};
		try {
			const arrangement = await arrange(store, {filter, isGrouped});
			this.model.dispatch({type: 'listed', ...arrangement, now: Date.now()});
			this.model.dispatch({type: 'filterProblem', problem: undefined});
		} catch (error) {
			this.model.dispatch({type: 'filterProblem', problem: messageOf(error)});
		} finally {
			this.#isLoading = false;
		}
	}
}

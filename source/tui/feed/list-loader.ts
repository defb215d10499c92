import type {Store} from '../../store/store.js';
import {messageOf} from '../../system/failure.js';
import type {BrowserModel} from '../reducer.js';
import {arrange} from './arrange.js';
import type {Watcher} from './watcher.js';

/** Arranges the list again whenever the store, the filter, the grouping or who is waiting has changed. */
export class ListLoader {
	#last: {store: Store; key: string} | undefined;
	#isLoading = false;

	constructor(private readonly model: BrowserModel, private readonly watcher: Watcher) {}

	async load(): Promise<void> {
		const {filter, isGrouped} = this.model.state;
		const {store} = this.watcher.project;
		const wanted = {filter, isGrouped, waiting: this.watcher.waiting};
		const key = JSON.stringify(wanted);
		if (this.#isLoading || (this.#last?.store === store && this.#last.key === key)) {
			return;
		}

		this.#isLoading = true;
		this.#last = {store, key};
		try {
			const arrangement = await arrange(store, wanted);
			this.model.dispatch({type: 'listed', ...arrangement, now: Date.now()});
			this.model.dispatch({type: 'filterProblem', problem: undefined});
		} catch (error) {
			this.model.dispatch({type: 'filterProblem', problem: messageOf(error)});
		} finally {
			this.#isLoading = false;
		}
	}
}

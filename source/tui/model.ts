import {reduce, type Action} from './reducer.js';
import type {State} from './state.js';

/** Holds the state. Listeners hear once of all the actions in a turn, so a burst of keys costs one frame. */
export class Model {
	readonly #listeners = new Set<() => void>();
	#isDue = false;

	constructor(public state: State) {}

	dispatch(action: Action): void {
		this.state = reduce(this.state, action);
		if (!this.#isDue) {
			this.#isDue = true;
			setImmediate(() => {
				this.#isDue = false;
				for (const listener of this.#listeners) {
					listener();
				}
			});
		}
	}

	readonly subscribe = (listener: () => void) => {
		this.#listeners.add(listener);
		return () => {
			this.#listeners.delete(listener);
		};
	};
}

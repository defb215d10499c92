/** Holds a screen's state. Listeners hear once of all the updates in a turn, so a burst of keys costs one frame. */
export class Model<Shown, Update> {
	readonly #listeners = new Set<() => void>();
	#isNotifyScheduled = false;

	constructor(public state: Shown, private readonly reducer: (state: Shown, update: Update) => Shown) {}

	dispatch(update: Update): void {
		this.state = this.reducer(this.state, update);
		if (!this.#isNotifyScheduled) {
			this.#isNotifyScheduled = true;
			setImmediate(() => {
				this.#isNotifyScheduled = false;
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

/** Holds a screen's state. Listeners hear once of all the actions in a turn, so a burst of keys costs one frame. */
export class Model<Shown, Change> {
	readonly #listeners = new Set<() => void>();
	#isDue = false;

	constructor(public state: Shown, private readonly next: (state: Shown, action: Change) => Shown) {}

	dispatch(action: Change): void {
		this.state = this.next(this.state, action);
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

import {awaitsDecision, type Attempt} from '../../store/attempt.js';
import type {BrowserModel} from '../reducer.js';
import {attemptAt, listRows, selectedId} from '../state.js';
import {previewApply} from './apply-preview.js';
import type {RowLoader} from './row-loader.js';
import {roundsBetweenFullChecks, type Watcher} from './watcher.js';

/** What a preview was worked out from. `period` counts off a few refreshes at a time, for the selected attempt only. */
type Basis = {version: string | undefined; head: string | undefined; period: number | undefined};

/** Works out whether the attempts in view would apply: one at a time, and the selected one first. */
export class PreviewLoader {
	readonly #bases = new Map<string, Basis>();
	#isLoading = false;

	constructor(
		private readonly model: BrowserModel,
		private readonly watcher: Watcher,
		private readonly rows: RowLoader,
	) {}

	async load(): Promise<void> {
		// An action may be changing the checkout.
		if (this.#isLoading || this.model.state.action !== undefined || !this.watcher.head) {
			return;
		}

		const attempt = this.#attemptsInView().find(attempt => awaitsDecision(attempt) && this.#isStale(attempt.id));
		if (!attempt) {
			return;
		}

		this.#isLoading = true;
		this.#bases.set(attempt.id, this.#basisOf(attempt.id));
		const preview = await previewApply(this.watcher.project, attempt);
		this.model.dispatch({type: 'previewed', id: attempt.id, preview});
		this.#isLoading = false;
	}

	#attemptsInView(): Attempt[] {
		const {state} = this.model;
		const ids = [selectedId(state), ...state.ids.slice(state.listTop, state.listTop + listRows(state))];
		return ids.map(id => attemptAt(state, id)).filter(attempt => attempt !== undefined);
	}

	/** The user's uncommitted edits change no ref, so the selected attempt is previewed again every so often. */
	#basisOf(id: string): Basis {
		const {head, round} = this.watcher;
		const isSelected = id === selectedId(this.model.state);
		const period = isSelected ? Math.floor(round / roundsBetweenFullChecks) : undefined;
		return {version: this.rows.loadedVersionOf(id), head, period};
	}

	#isStale(id: string): boolean {
		const last = this.#bases.get(id);
		const {version, head, period} = this.#basisOf(id);
		const isDueAgain = period !== undefined && period !== last?.period;
		return !last || last.version !== version || last.head !== head || isDueAgain;
	}
}

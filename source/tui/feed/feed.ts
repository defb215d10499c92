// Reads, in the background, whatever the state is about to show. Nothing waits for it.
//
//   watcher.ts          notices that records or HEAD have changed
//   list-loader.ts      which attempts the list has, by arrange.ts
//   row-loader.ts       the records of the rows near the screen
//   content-loader.ts   the selected tab, by read-document.ts
//   preview-loader.ts   whether each attempt in view would apply, by apply-preview.ts
//   read-engine.ts      the change from git to nodegit
import {setTimeout} from 'node:timers/promises';
import type {Project} from '../../attempts/project.js';
import {noteLook} from '../../attempts/review/looks.js';
import {messageOf} from '../../system/failure.js';
import type {Diff} from '../diff/rows.js';
import type {BrowserModel} from '../reducer.js';
import {loadedDocument, selectedAttempt} from '../state.js';
import {ContentLoader} from './content-loader.js';
import {ListLoader} from './list-loader.js';
import {PreviewLoader} from './preview-loader.js';
import type {ReadEngine} from './read-engine.js';
import {RowLoader} from './row-loader.js';
import {refreshIntervalMs, roundsBetweenFullChecks, Watcher} from './watcher.js';

/** The first refresh lists every ref, so it waits until the first frame is on the screen. */
const firstRefreshDelayMs = 50;

/** Starts a read if the state lacks something. It is called again after every change of state. */
type Loader = {load: () => Promise<void>};

export class Feed {
	readonly #watcher: Watcher;
	readonly #list: ListLoader;
	readonly #rows: RowLoader;
	readonly #loaders: Loader[];
	#lookedAt: Diff | undefined;

	constructor(project: Project, private readonly model: BrowserModel, engine: ReadEngine) {
		this.#watcher = new Watcher({...project, notify: this.#notify});
		this.#rows = new RowLoader(model, this.#watcher);
		this.#list = new ListLoader(model, this.#watcher);
		this.#loaders = [
			this.#list,
			this.#rows,
			new ContentLoader(model, this.#watcher, this.#rows, engine),
			new PreviewLoader(model, this.#watcher, this.#rows),
			{load: async () => this.#noteLook()},
		];
	}

	/** Reads the rows that the first frame shows. */
	async loadFirstRows(): Promise<void> {
		await this.#rows.load();
	}

	/** Brings the list up to date at once, as for an attempt that was just started. */
	async relist(): Promise<void> {
		await this.#list.load();
	}

	/** Keeps the model supplied and fresh until `signal` aborts. */
	async run(signal: AbortSignal): Promise<void> {
		const unsubscribe = this.model.subscribe(this.#loadWhatIsMissing);
		signal.addEventListener('abort', unsubscribe);
		this.#loadWhatIsMissing();
		let lastRefreshMs = 0;
		for (;;) {
			// With very many refs, a refresh takes long; it gets a tenth of the time at most.
			const restMs = Math.max(refreshIntervalMs, lastRefreshMs * 10);
			const delayMs = this.#watcher.round === 0 ? firstRefreshDelayMs : restMs;
			await setTimeout(delayMs, undefined, {signal}).catch(() => undefined);
			if (signal.aborted) {
				return;
			}

			const start = performance.now();
			const trustsFileTimes = this.#watcher.round % roundsBetweenFullChecks !== 0;
			await this.refresh({trustsFileTimes}).catch(this.#report);
			lastRefreshMs = Math.min(performance.now() - start, refreshIntervalMs);
		}
	}

	async refresh({trustsFileTimes = false} = {}): Promise<void> {
		await this.#watcher.refresh(trustsFileTimes);
		this.model.dispatch({type: 'ticked', now: Date.now()});
	}

	/** Only a diff that has the whole screen counts as looked at. */
	async #noteLook(): Promise<void> {
		const {state} = this.model;
		const attempt = selectedAttempt(state);
		const diff = state.tab === 'Diff' && state.focus === 'detail' ? loadedDocument(state)?.diff : undefined;
		if (attempt && diff && diff !== this.#lookedAt) {
			this.#lookedAt = diff;
			await noteLook(this.#watcher.project.repository, attempt, diff.range);
		}
	}

	readonly #loadWhatIsMissing = () => {
		for (const loader of this.#loaders) {
			loader.load().catch(this.#report);
		}
	};

	readonly #notify = (notice: string) => {
		this.model.dispatch({type: 'notice', notice});
	};

	readonly #report = (error: unknown) => {
		this.#notify(messageOf(error));
	};
}

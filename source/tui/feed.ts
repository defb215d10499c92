// Reads, in the background, whatever the state is about to show. Nothing waits for it.
import {setTimeout} from 'node:timers/promises';
import type {Project} from '../attempts/project.js';
import {gitReader} from '../git/reader-git.js';
import {openNodegit} from '../git/reader-nodegit.js';
import {withFallback, type Reader} from '../git/reader.js';
import type {Attempt} from '../store/attempt.js';
import {loadAttempts} from '../store/lookup.js';
import {openStore} from '../store/store.js';
import {messageOf} from '../system/failure.js';
import {readDocument} from './content.js';
import type {Model} from './model.js';
import {
	isCurrent, listRows, selectedAttempt, type Tab,
} from './state.js';

const pageSize = 100;
const refreshInterval = 1000;
const mostReadsAtOnce = 3;

export class Feed {
	#project: Project;
	#reader: Reader;
	/** Counts refreshes. A running attempt changes without its refs moving, so it is read again at each. */
	#round = 0;
	#isLoading = false;
	#shown: {version: string | undefined; round: number} | undefined;
	readonly #loaded = new Map<string, string>();
	readonly #reading = new Set<string>();

	constructor(project: Project, private readonly model: Model) {
		this.#project = {...project, notify: this.#notify};
		this.#reader = gitReader(project.repository);
	}

	/** Keeps the model supplied and fresh until `signal` aborts. */
	async run(signal: AbortSignal): Promise<void> {
		signal.addEventListener('abort', this.model.subscribe(this.#supply));
		this.#supply();
		for (let took = 0; ;) {
			// With very many refs, looking takes long; it gets a tenth of the time at most.
			await setTimeout(Math.max(refreshInterval, took * 10), undefined, {signal}).catch(() => undefined);
			if (signal.aborted) {
				return;
			}

			const start = performance.now();
			await this.#refresh().catch(this.#report);
			took = Math.min(performance.now() - start, refreshInterval);
		}
	}

	/** Reads through nodegit from now on, where it can. Resolves with the reason if it cannot. */
	async preferNodegit(): Promise<string | undefined> {
		const opened = await openNodegit(this.#project.repository);
		if (opened.kind === 'unavailable') {
			return opened.reason;
		}

		this.#reader = withFallback(opened.reader, this.#reader);
		this.model.dispatch({type: 'engine', engine: this.#reader.engine});
		return undefined;
	}

	async #refresh(): Promise<void> {
		const store = await openStore(this.#project.repository);
		this.#project = {...this.#project, store};
		this.#round++;
		this.model.dispatch({type: 'listed', ids: [...store.records.keys()], now: Date.now()});
	}

	#versionOf(id: string): string {
		const tips = this.#project.store.records.get(id);
		const entry = this.model.state.entries.get(id);
		return [tips?.shared, tips?.local, entry && 'facts' in entry && entry.facts.owner ? this.#round : ''].join(' ');
	}

	async #loadPages(): Promise<void> {
		const {state} = this.model;
		const firstPage = Math.max(0, Math.floor((state.listTop / pageSize) - 0.5));
		const lastPage = Math.ceil(((state.listTop + listRows(state)) / pageSize) + 0.5);
		const stale = state.ids.slice(firstPage * pageSize, lastPage * pageSize).filter(id => this.#loaded.get(id) !== this.#versionOf(id));
		if (this.#isLoading || stale.length === 0) {
			return;
		}

		const versions = stale.map(id => [id, this.#versionOf(id)] as const);
		this.#isLoading = true;
		const {attempts, unreadable} = await loadAttempts(this.#project.store, stale).catch(async (error: unknown) => {
			this.#report(error);
			await setTimeout(refreshInterval, undefined, {ref: false});
			versions.length = 0;
			return {attempts: [], unreadable: []};
		});
		this.#isLoading = false;
		for (const [id, version] of versions) {
			this.#loaded.set(id, version);
		}

		this.model.dispatch({type: 'loaded', entries: [...attempts, ...unreadable]});
	}

	async #readContent(attempt: Attempt, tab: Tab): Promise<void> {
		const {id} = attempt;
		const {state} = this.model;
		const key = `${id} ${tab}`;
		// Code and output can be fetched after their record, so an explanation is never final.
		const wanted = {version: this.#loaded.get(id), round: this.#round};
		const isFresh = wanted.version === this.#shown?.version && (!state.content?.document.isMessage || wanted.round === this.#shown?.round);
		if ((isCurrent(state, state.content) && isFresh) || this.#reading.has(key) || this.#reading.size >= mostReadsAtOnce) {
			return;
		}

		this.#reading.add(key);
		const content = {id, tab, document: await readDocument(this.#project, this.#reader, attempt, tab)};
		this.#reading.delete(key);
		if (isCurrent(this.model.state, content)) {
			this.#shown = wanted;
		}

		this.model.dispatch({type: 'read', content});
		this.model.dispatch({type: 'engine', engine: this.#reader.engine});
	}

	readonly #supply = () => {
		const attempt = selectedAttempt(this.model.state);
		this.#loadPages().catch(this.#report);
		if (attempt) {
			this.#readContent(attempt, this.model.state.tab).catch(this.#report);
		}
	};

	readonly #notify = (notice: string) => {
		this.model.dispatch({type: 'notice', notice});
	};

	readonly #report = (error: unknown) => {
		this.#notify(messageOf(error));
	};
}

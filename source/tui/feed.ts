// Reads, in the background, whatever the state is about to show. Nothing waits for it.
import {setTimeout} from 'node:timers/promises';
import type {Project} from '../attempts/project.js';
import {refsStamp} from '../git/commands/ref-packing.js';
import {resolveCommit} from '../git/commands/refs.js';
import {gitReader} from '../git/readers/git.js';
import {openNodegit} from '../git/readers/nodegit.js';
import {withFallback, type Reader} from '../git/readers/reader.js';
import {awaitsDecision} from '../store/attempt.js';
import {loadAttempts} from '../store/lookup.js';
import type {Tips} from '../store/records/record.js';
import {prefixes} from '../store/refs/names.js';
import {reopenStore, type Store} from '../store/store.js';
import {messageOf} from '../system/failure.js';
import {userCheckout} from '../workspace/user-checkout.js';
import {arrange} from './arrange.js';
import {readDocument} from './content.js';
import {fitOf} from './fit.js';
import type {BrowserModel} from './reducer.js';
import {isCurrent, listRows, viewOf} from './state.js';

const pageSize = 50;
const refreshInterval = 1000;
/** The first look lists every ref, which waits until the first frame is on the screen. */
const firstRefresh = 50;
const mostReadsAtOnce = 3;
/** So many refreshes may rely on file times alone, and so many pass before the selected attempt is tried on the checkout again. */
const roundsBetweenChecks = 4;
const watchedFolders = [prefixes.record, prefixes.localRecord, prefixes.intent, prefixes.forgotten];

function isSameStore(before: Store, now: Store): boolean {
	const isSame = (a: Map<string, Tips>, b: Map<string, Tips>) => a.size === b.size && [...a].every(([id, {shared, local}]) => b.get(id)?.shared === shared && b.get(id)?.local === local);
	return before.records.text === now.records.text && isSame(before.sides.intent, now.sides.intent);
}

export class Feed {
	#project: Project;
	#reader: Reader;
	/** Counts refreshes. A running attempt changes without its refs moving, so it is read again at each. */
	#round = 0;
	#isLoading = false;
	#shown: {version: string | undefined; round: number} | undefined;
	readonly #loaded = new Map<string, string>();
	readonly #reading = new Set<string>();
	/** What each of these was last worked out from. */
	readonly #fitted = new Map<string, string>();
	#arranged: {store: Store; filter: string; isGrouped: boolean} | undefined;
	#stamp = '';
	#head: string | undefined;
	#isArranging = false;
	#isFitting = false;

	constructor(project: Project, private readonly model: BrowserModel) {
		this.#project = {...project, notify: this.#notify};
		this.#reader = gitReader(project.repository);
	}

	/** Keeps the model supplied and fresh until `signal` aborts. */
	async run(signal: AbortSignal): Promise<void> {
		signal.addEventListener('abort', this.model.subscribe(this.#supply));
		this.#supply();
		for (let took = 0; ;) {
			// With very many refs, looking takes long; it gets a tenth of the time at most.
			await setTimeout(this.#round === 0 ? firstRefresh : Math.max(refreshInterval, took * 10), undefined, {signal}).catch(() => undefined);
			if (signal.aborted) {
				return;
			}

			const start = performance.now();
			await this.refresh(this.#round % roundsBetweenChecks !== 0).catch(this.#report);
			took = Math.min(performance.now() - start, refreshInterval);
		}
	}

	/** Reads the rows that the first frame shows. */
	async prime(): Promise<void> {
		await this.#loadPages();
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

	async refresh(trustsStamp = false): Promise<void> {
		const {repository, store: before} = this.#project;
		const stamp = refsStamp(repository, watchedFolders);
		const [store, head] = await Promise.all([trustsStamp && stamp === this.#stamp ? before : reopenStore(before), resolveCommit(userCheckout(repository), 'HEAD')]);
		this.#project = {...this.#project, store: isSameStore(before, store) ? before : store};
		[this.#stamp, this.#head] = [stamp, head];
		this.#round++;
		this.model.dispatch({type: 'ticked', now: Date.now()});
	}

	async #arrange(): Promise<void> {
		const {filter, isGrouped} = this.model.state;
		const {store} = this.#project;
		if (this.#isArranging || (this.#arranged?.store === store && this.#arranged.filter === filter && this.#arranged.isGrouped === isGrouped)) {
			return;
		}

		this.#isArranging = true;
		this.#arranged = {store, filter, isGrouped};
		try {
			this.model.dispatch({type: 'listed', ...await arrange(store, this.#arranged), now: Date.now()});
			this.model.dispatch({type: 'misread', problem: undefined});
		} catch (error) {
			this.model.dispatch({type: 'misread', problem: messageOf(error)});
		} finally {
			this.#isArranging = false;
		}
	}

	/** One attempt at a time, the selected one first, and none while a deed is changing the checkout. */
	async #fit(): Promise<void> {
		const {state} = this.model;
		const selected = state.ids[state.selected] ?? '';
		const keyOf = (id: string) => `${this.#loaded.get(id)} ${this.#head} ${id === selected ? Math.floor(this.#round / roundsBetweenChecks) : ''}`;
		const attempt = [selected, ...state.ids.slice(state.listTop, state.listTop + listRows(state))].map(id => state.entries.get(id))
			.filter(entry => entry !== undefined && 'status' in entry).find(entry => awaitsDecision(entry) && !this.#fitted.get(entry.id)?.startsWith(keyOf(entry.id)));
		if (attempt && !this.#isFitting && !state.deed && this.#head) {
			this.#isFitting = true;
			this.#fitted.set(attempt.id, keyOf(attempt.id));
			this.model.dispatch({type: 'fitted', id: attempt.id, fit: await fitOf(this.#project, attempt)});
			this.#isFitting = false;
		}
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
		const stale = state.ids.slice(firstPage * pageSize, lastPage * pageSize).filter(id => !state.headings.has(id) && this.#loaded.get(id) !== this.#versionOf(id));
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

	async #readContent(): Promise<void> {
		const {state} = this.model;
		const view = viewOf(state);
		const attempt = state.entries.get(view.id);
		if (!attempt || 'problem' in attempt) {
			return;
		}

		const key = JSON.stringify(view);
		// Code and output can be fetched after their record, so an explanation is never final. An overview also names other attempts.
		const wanted = {version: `${this.#loaded.get(view.id)} ${view.tab === 'Overview' ? this.#stamp : ''}`, round: this.#round};
		const isFresh = wanted.version === this.#shown?.version && (!state.content?.document.isMessage || wanted.round === this.#shown?.round);
		if ((isCurrent(state, state.content) && isFresh) || this.#reading.has(key) || this.#reading.size >= mostReadsAtOnce) {
			return;
		}

		this.#reading.add(key);
		const content = {...view, document: await readDocument(this.#project, this.#reader, attempt, view)};
		this.#reading.delete(key);
		if (isCurrent(this.model.state, content)) {
			this.#shown = wanted;
		}

		this.model.dispatch({type: 'read', content});
		this.model.dispatch({type: 'engine', engine: this.#reader.engine});
	}

	readonly #supply = () => {
		for (const reading of [this.#arrange(), this.#loadPages(), this.#readContent(), this.#fit()]) {
			reading.catch(this.#report);
		}
	};

	readonly #notify = (notice: string) => {
		this.model.dispatch({type: 'notice', notice});
	};

	readonly #report = (error: unknown) => {
		this.#notify(messageOf(error));
	};
}

import type {BrowserModel} from '../reducer.js';
import {
	attemptAt, isCurrent, viewOf, type View,
} from '../state.js';
import {readDocument} from './read-document.js';
import type {ReadEngine} from './read-engine.js';
import type {RowLoader} from './row-loader.js';
import type {Watcher} from './watcher.js';

const maxReadsAtOnce = 3;

/** What a document was read from, and at which refresh. */
type Reading = {version: string; round: number};

/** Reads the selected tab of the selected attempt, and again when that may have changed. */
export class ContentLoader {
	#shown: Reading | undefined;
	readonly #viewsBeingRead = new Set<string>();

	constructor(
		private readonly model: BrowserModel,
		private readonly watcher: Watcher,
		private readonly rows: RowLoader,
		private readonly engine: ReadEngine,
	) {}

	async load(): Promise<void> {
		const view = viewOf(this.model.state);
		const attempt = attemptAt(this.model.state, view.id);
		const key = JSON.stringify(view);
		const wanted = this.#readingOf(view);
		const mustWait = this.#viewsBeingRead.has(key) || this.#viewsBeingRead.size >= maxReadsAtOnce;
		if (!attempt || mustWait || this.#isShown(wanted)) {
			return;
		}

		this.#viewsBeingRead.add(key);
		const document = await readDocument(this.watcher.project, this.engine.reader, attempt, view);
		this.#viewsBeingRead.delete(key);
		if (isCurrent(this.model.state, view)) {
			this.#shown = wanted;
		}

		this.model.dispatch({type: 'read', content: {...view, document}});
		this.model.dispatch({type: 'engine', engine: this.engine.reader.engine});
	}

	#readingOf({id, tab}: View): Reading {
		// An overview also names other attempts, so it depends on every record.
		const otherRecords = tab === 'Overview' ? this.watcher.refsStamp : '';
		return {version: `${this.rows.loadedVersionOf(id)} ${otherRecords}`, round: this.watcher.round};
	}

	#isShown({version, round}: Reading): boolean {
		const {state} = this.model;
		if (!isCurrent(state, state.content) || version !== this.#shown?.version) {
			return false;
		}

		// Code and output can be fetched after their record, so a message that they are missing lasts only one round.
		return !state.content?.document.isMessage || round === this.#shown.round;
	}
}

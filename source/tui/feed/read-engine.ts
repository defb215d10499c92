import {readObjectsFrom} from '../../git/objects/cat-file.js';
import {gitReader} from '../../git/readers/git.js';
import {openNodegit} from '../../git/readers/nodegit.js';
import {withFallback, type Engine, type Reader} from '../../git/readers/reader.js';
import type {Repository} from '../../git/repository.js';

/** Loading nodegit holds up the process, so it waits until no key has been pressed for this long. */
const idleDelayMs = 600;

/** Git reads at first. Once nodegit is loaded, that reads every object and diff that it can, the store's included. */
export class ReadEngine {
	reader: Reader;
	#idleTimer: NodeJS.Timeout | undefined;
	#loading: Promise<string | undefined> | undefined;

	constructor(private readonly repository: Repository, private readonly requested: Engine | undefined) {
		this.reader = gitReader(repository);
	}

	/** Resolves once the engine is settled: with a notice, if the user asked for nodegit and it cannot be used. */
	async loadWhenIdle(): Promise<string | undefined> {
		this.#loading ??= this.#load();
		return this.#loading;
	}

	noteKeyPress(): void {
		this.#idleTimer?.refresh();
	}

	async #load(): Promise<string | undefined> {
		if (this.requested === 'git') {
			return undefined;
		}

		await new Promise(resolve => {
			this.#idleTimer = setTimeout(resolve, idleDelayMs).unref();
		});
		this.#idleTimer = undefined;
		const opened = await openNodegit(this.repository);
		if (opened.kind === 'unavailable') {
			return this.requested && `Reading with git, not nodegit: ${opened.reason}`;
		}

		this.reader = withFallback(opened.reader, this.reader);
		readObjectsFrom(this.repository, this.reader.objects);
		return undefined;
	}
}

// What the redactor knows beyond shapes: the environment, the `.env` files and the settings. It loads them itself,
// and looks at the files again before each use. A value is never forgotten, since its file may be gone by the time
// that a text quotes it.
import type {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {expandAll} from '../config/expand.js';
import {loadSettings} from '../config/settings.js';
import {listCheckouts} from '../git/commands/worktree.js';
import type {Repository} from '../git/repository.js';
import {ifPossible} from '../system/failure.js';
import {exists} from '../system/files/read.js';
import {
	envFilesEverywhere, listEnvFiles, type EnvFile,
} from './env-files.js';
import {decodeEnvFile} from './env-text.js';
import {KnownValues} from './known-values.js';

const maxEnvFileBytes = 1024 * 1024;

/** Listing untracked files walks the whole checkout, so it is repeated only after this long. */
const listingLifeMs = 30_000;

/** Texts that are redacted in a row share one look at the files. */
const readingLifeMs = 20;

const exampleEndings = ['.example', '.sample', '.template', '.dist'];

/** Follows links. A pipe is never opened: a read would wait for its writer, and take what was meant for another. */
function statIfReadable(location: string): fs.Stats | undefined {
	const stats = ifPossible(() => fs.statSync(location, {throwIfNoEntry: false}));
	return stats?.isFile() && stats.size <= maxEnvFileBytes ? stats : undefined;
}

const readIfPossible = (location: string): Buffer | undefined =>
	statIfReadable(location) ? ifPossible(() => fs.readFileSync(location)) : undefined;

export type InputOptions = {
	/** Takes no notice of `redactAllow`. */
	allowsNothing?: boolean;
};

export class Inputs {
	readonly #repository: Repository;
	readonly #known: KnownValues;
	/** The size and times of each file when it was read, by its location. */
	readonly #versions = new Map<string, string>();
	#listing: {files: Promise<string[]>; time: number} | undefined;
	#lastRead = Number.NEGATIVE_INFINITY;

	constructor(repository: Repository, {allowsNothing}: InputOptions) {
		const {redact, redactAllow, workspace} = loadSettings(repository);
		this.#repository = repository;
		this.#known = new KnownValues({patterns: redact, allowed: allowsNothing ? [] : redactAllow});
		this.#known.addEnvironment(process.env);
		this.#known.addEnvironment(expandAll(workspace.env, process.env));
	}

	/** What is known once new and changed files have been read. */
	async current(): Promise<KnownValues> {
		const usualFiles = await this.#usualFiles();
		if (performance.now() - this.#lastRead > readingLifeMs) {
			for (const envFile of envFilesEverywhere(this.#repository, usualFiles)) {
				this.#readIfChanged(envFile);
			}

			this.#lastRead = performance.now();
		}

		return this.#known;
	}

	/** Those of the main checkout, and of the one that we were started in. */
	async #usualFiles(): Promise<string[]> {
		if (!this.#listing || performance.now() - this.#listing.time > listingLifeMs) {
			const {root, mainRoot} = this.#repository;
			const checkouts = listCheckouts(this.#repository)
				.filter(checkout => [root, mainRoot].includes(checkout.root) && exists(checkout.root));
			const lists = Promise.all(checkouts.map(async checkout => listEnvFiles(checkout)));
			this.#listing = {files: lists.then(files => files.flat()), time: performance.now()};
		}

		return this.#listing.files;
	}

	#readIfChanged({root, file}: EnvFile): void {
		const location = path.join(root, file);
		const stats = statIfReadable(location);
		const version = `${stats?.size} ${stats?.mtimeMs} ${stats?.ctimeMs}`;
		const bytes = stats && version !== this.#versions.get(location) ? readIfPossible(location) : undefined;
		if (bytes) {
			this.#versions.set(location, version);
			this.#known.addEnvFile(file, bytes, this.#examplesFor(file));
		}
	}

	/** They are read from the user's checkout alone. In a workspace, an agent may have copied secrets into one. */
	#examplesFor(file: string): string[] {
		const stem = path.join(this.#repository.mainRoot, path.dirname(file), '.env');
		const examples = exampleEndings.map(ending => readIfPossible(stem + ending));
		return examples.filter(bytes => bytes !== undefined).map(bytes => decodeEnvFile(bytes));
	}
}

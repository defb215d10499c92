// Takes secrets, and what would identify this machine, out of text that is about to be stored.
//
//   inputs.ts               loads the environment, the settings, and what env-files.ts finds and env-text.ts reads
//   known-values.ts         holds those, as secret-variables.ts sorts them
//   secret-shapes.ts        what looks like a key, whoever it belongs to. It draws on secretlint.ts,
//                           vendor-tokens.ts, url-passwords.ts and named-values.ts
//   secret-names.ts, randomness.ts and placeholders.ts judge one name or value
//   secret-finder.ts        where the secrets in a text are, also behind what decoded-text.ts undoes
//   masking.ts              puts the mask over them
//   machine-details.ts      local paths and the host name
import type {Repository} from '../git/repository.js';
import type {InputOptions, Inputs} from './inputs.js';
import type {KnownValues} from './known-values.js';
import {hideDetails, machineDetails, type Replacement} from './machine-details.js';
import type {Span} from './spans.js';

export type Redactor = {
	/** Loads now what the first use would, for a caller that is waiting anyway or is about to let files change. */
	prepare: () => Promise<unknown>;
	/** Where the secrets in code are, in order. */
	find: (text: string) => Promise<Span[]>;
	/** What `redact` would mask in a stored text, apart from this machine's details. Redacted text has nothing. */
	findInRecord: (text: string) => Promise<Span[]>;
	/** The `.env` file of which a file with this name and text is a copy, if it is one. */
	findOriginal: (name: string, text: string) => Promise<string | undefined>;
	redact: (text: string) => Promise<string>;
	redactAll: (texts: readonly string[]) => Promise<string[]>;
	/** Rewrites this machine's paths and hides its name, and nothing else. */
	hideMachine: (text: string) => string;
};

/** Most commands store no text, so the code that searches is loaded late, like the inputs. */
export function knowledgeOf(repository: Repository, options: InputOptions = {}): () => Promise<KnownValues> {
	let inputs: Inputs | undefined;
	return async () => {
		const {Inputs} = await import('./inputs.js');
		inputs ??= new Inputs(repository, options);
		return inputs.current();
	};
}

/** `know` gives what to look for besides shapes. By default that is all that the repository and environment hold. */
export function createRedactor(repository: Repository, know = knowledgeOf(repository)): Redactor {
	let details: Replacement[] | undefined;

	function hideMachine(text: string): string {
		details ??= machineDetails(repository);
		return hideDetails(text, details);
	}

	async function redactAll(texts: readonly string[]): Promise<string[]> {
		if (texts.every(text => text === '')) {
			return [...texts];
		}

		const [known, {maskAll}] = await Promise.all([know(), import('./masking.js')]);
		const masked = await maskAll(known, texts);
		return masked.map(text => hideMachine(text));
	}

	return {
		prepare: async () => redactAll(['.']),
		async find(text) {
			const {findInCode} = await import('./secret-finder.js');
			return findInCode(await know(), text);
		},
		async findInRecord(text) {
			const {findToMask} = await import('./masking.js');
			return findToMask(await know(), text);
		},
		async findOriginal(name, text) {
			const known = await know();
			return known.originalOf(name, text);
		},
		async redact(text) {
			const redacted = await redactAll([text]);
			return redacted.join('');
		},
		redactAll,
		hideMachine,
	};
}

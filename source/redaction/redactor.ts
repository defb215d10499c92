// Takes secrets, and what would identify this machine, out of text that is about to be stored.
//
//   secret-finder.ts      where the secrets in a text are, drawing on the next three
//   secret-shapes.ts      what looks like a key, whoever it belongs to
//   secret-variables.ts   which values of the environment are secret
//   decoded-text.ts       what a text says behind JSON's escapes
//   machine-details.ts    local paths and the host name
import type {Repository} from '../git/repository.js';
import {withoutEscapes} from '../system/text/printable.js';
import {hideDetails, machineDetails, type Replacement} from './machine-details.js';
import {SecretFinder} from './secret-finder.js';
import type {Variables} from './secret-variables.js';
import type {Span} from './spans.js';

export type Redactor = {
	/** Learns the secret-looking values among variables. */
	learn: (variables: Variables) => void;
	/** Learns the values of a `.env` file. `redact` masks them all, but `find` reports only secret-looking ones. */
	learnPrivate: (variables: Variables) => void;
	/** Learns the user's own shapes of secret. */
	learnPatterns: (patterns: readonly RegExp[]) => void;
	/** Loads the scanner and compiles its patterns, for a caller that is waiting for git anyway. */
	prepare: () => Promise<unknown>;
	/** Where the secrets in a text are, in order. */
	find: (text: string) => Promise<Span[]>;
	redact: (text: string) => Promise<string>;
	redactAll: (texts: readonly string[]) => Promise<string[]>;
};

const mask = '[REDACTED]';

const jsonEscapedColour = /\\{1,4}u001b\[[\d;]{0,30}[mK]/giu;

/** A colour code in the middle of a key hides it, also when JSON-escaped. Text with no secret keeps its codes. */
async function stripColoursIfSecret(finder: SecretFinder, text: string): Promise<string> {
	const plain = withoutEscapes(text).replaceAll(jsonEscapedColour, '');
	if (plain === text) {
		return text;
	}

	const secrets = await finder.findInText(plain);
	return secrets.length > 0 ? plain : text;
}

/** `secrets` are spans of a longer text, in which this one starts at `offset`. */
function maskSecrets(text: string, offset: number, secrets: readonly Span[]): string {
	let masked = '';
	let position = 0;
	for (const [start, end] of secrets) {
		if (end > offset && start < offset + text.length) {
			masked += text.slice(position, Math.max(start - offset, 0)) + mask;
			position = end - offset;
		}
	}

	return masked + text.slice(position);
}

export function createRedactor(repository: Repository): Redactor {
	const finder = new SecretFinder();
	let details: Replacement[] | undefined;

	// One scan serves all the texts. A secret that runs across two of them is masked in both.
	async function redactAll(originals: readonly string[]): Promise<string[]> {
		const texts = await Promise.all(originals.map(async text => stripColoursIfSecret(finder, text)));
		const joined = texts.join('\n');
		const secrets = joined === '' ? [] : await finder.findInText(joined);
		let offset = 0;
		return texts.map(text => {
			const masked = maskSecrets(text, offset, secrets);
			offset += text.length + '\n'.length;
			details ??= machineDetails(repository);
			return hideDetails(masked, details);
		});
	}

	async function redact(text: string): Promise<string> {
		const [redacted] = await redactAll([text]);
		if (redacted === undefined) {
			throw new Error('Redaction gave no text back.');
		}

		return redacted;
	}

	return {
		learn: finder.learnSecrets.bind(finder),
		learnPrivate: finder.learnPrivate.bind(finder),
		learnPatterns: finder.learnPatterns.bind(finder),
		prepare: async () => redactAll(['.']),
		find: async text => finder.findInCode(text),
		redact,
		redactAll,
	};
}

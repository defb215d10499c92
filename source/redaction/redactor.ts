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
import {occurrences, subtractSpans, type Span} from './spans.js';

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
	/** What `redact` would mask in a stored text, apart from this machine's details. Redacted text has nothing. */
	findInRecord: (text: string) => Promise<Span[]>;
	redact: (text: string) => Promise<string>;
	redactAll: (texts: readonly string[]) => Promise<string[]>;
};

const mask = '[REDACTED]';

/** A mask can lay bare another secret, such as a token that was glued to the first. */
const maxPasses = 4;

const jsonEscapedColour = /\\{1,4}u001b\[[\d;]{0,30}[mK]/giu;

const withoutColours = (text: string) => withoutEscapes(text).replaceAll(jsonEscapedColour, '');

async function findUnmasked(finder: SecretFinder, text: string): Promise<Span[]> {
	return subtractSpans(await finder.findInText(text), [...occurrences(text, [mask])]);
}

/** A colour code in the middle of a key hides it, also when JSON-escaped. */
async function hasSecretInColour(finder: SecretFinder, text: string): Promise<boolean> {
	const plain = withoutColours(text);
	const secrets = plain === text ? [] : await findUnmasked(finder, plain);
	return secrets.length > 0;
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

	// Text with no secret keeps its colour codes.
	const stripColoursIfSecret = async (text: string) =>
		await hasSecretInColour(finder, text) ? withoutColours(text) : text;

	// One scan serves all the texts. A secret that runs across two of them is masked in both.
	async function maskAll(originals: readonly string[], passesLeft = maxPasses): Promise<string[]> {
		const texts = await Promise.all(originals.map(async text => stripColoursIfSecret(text)));
		const joined = texts.join('\n');
		const secrets = joined === '' ? [] : await findUnmasked(finder, joined);
		if (secrets.length === 0) {
			return texts;
		}

		let offset = 0;
		const masked = texts.map(text => {
			const start = offset;
			offset += text.length + '\n'.length;
			return maskSecrets(text, start, secrets);
		});
		return passesLeft > 1 ? maskAll(masked, passesLeft - 1) : masked;
	}

	async function redactAll(originals: readonly string[]): Promise<string[]> {
		const masked = await maskAll(originals);
		return masked.map(text => hideDetails(text, details ??= machineDetails(repository)));
	}

	async function findInRecord(text: string): Promise<Span[]> {
		return await hasSecretInColour(finder, text) ? [[0, text.length]] : findUnmasked(finder, text);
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
		findInRecord,
		redact,
		redactAll,
	};
}

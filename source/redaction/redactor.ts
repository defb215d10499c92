// Takes secrets, and what would identify this machine, out of text that is about to be stored.
import os from 'node:os';
import process from 'node:process';
import type {Repository} from '../git/repository.js';
import {withoutEscapes} from '../system/text/printable.js';
import {streamedText, unescapedText} from './decoded-text.js';
import type {Span} from './secret-scanner.js';

type Variables = Readonly<Record<string, string | undefined>>;

export type Redactor = {
	/** Learns the secret-looking values among variables. */
	learn: (variables: Variables) => void;
	/** Learns the values of a `.env` file. All are kept out of text, but only secret-looking ones count as secrets in code. */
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
const shortestSecret = 8;

const secretName = /secret|token(?!s|izer)|passw(?:or)?d|passphrase|credential|(?:api|access|private)key|(?:^|_)(?:key|pass|pwd|pat|auth|dsn|cookie|salt)(?:$|_)/iu;
const harmlessName = /^(?:pwd|oldpwd|git_config_key_\d+)$|_(?:file|path|dir|sock|name|type|method|mode|provider|helper|host|user(?:name)?)$/iu;
const harmlessValue = /^(?:~?\/[\w./-]*\/[\w.-]*|disabled|required|optional|undefined|development|production|localhost|[\d.]+\.\d+|https?:\/\/[\w.:-]+\/?)$/iu;

// A key in base64 can start with a slash; a path seldom mixes capitals and digits.
const isHarmless = (value: string) => value.length < 1024 && harmlessValue.test(value) && !(/[A-Z]/u.test(value) && /\d/u.test(value));

const looksSecret = (name: string) => secretName.test(name) && !harmlessName.test(name);

function secretsIn(value: string, isWanted: boolean): string[] {
	const isSecret = isWanted && !isHarmless(value);
	const urlPassword = /:\/\/[^\s/:@]*:([^\s/@]+)@/u.exec(value)?.[1];
	// A value of several lines is also printed line by line, and any value may be printed JSON-escaped or in a URL.
	const values = [...(isSecret ? [value, ...value.split(/\r?\n/u).filter(line => line.length >= 24)] : []), urlPassword ?? ''];
	return values.map(text => text.trim()).filter(text => text.length >= shortestSecret)
		.flatMap(text => [text, JSON.stringify(text).slice(1, -1), encodeURIComponent(text.toWellFormed())]);
}

function * occurrences(text: string, literals: Iterable<string>): Generator<Span> {
	for (const literal of literals) {
		for (let start = text.indexOf(literal); start !== -1; start = text.indexOf(literal, start + literal.length)) {
			yield [start, start + literal.length];
		}
	}
}

function mergeSpans(spans: readonly Span[]): Span[] {
	const merged: Span[] = [];
	for (const [start, end] of spans.toSorted((a, b) => a[0] - b[0])) {
		const last = merged.at(-1);
		if (last && start <= last[1]) {
			merged[merged.length - 1] = [last[0], Math.max(last[1], end)];
		} else if (end > start) {
			merged.push([start, end]);
		}
	}

	return merged;
}

const escapeRegExp = (text: string) => text.replaceAll(/[$()*+.?[\\\]^{|}]/gu, String.raw`\$&`);

// Not within a longer path such as `~/tmp` or `[id]/tmp`, but also straight after a flag or an escape: `-I/home`, `\n/home`.
const pathStart = String.raw`(?:(?<![\p{L}\p{N}_.~*)\]\}\-])|(?<=\\[nrt]|(?:^|\s)-[A-Za-z]))`;

/** Rewrites this machine's paths as relative ones, and hides its name. */
function localDetails({mainRoot, root}: Repository): Array<[RegExp, string]> {
	const folder = (source: string) => new RegExp(String.raw`${pathStart}${source}(?![\p{L}\p{N}_-]|\.\w)`, 'gu');
	const named = (directory: string, name: string): Array<[RegExp, string]> => directory.length > 1 ? [[folder(escapeRegExp(directory)), name]] : [];
	const host = os.hostname();
	// A host called `build` or `ubuntu` says nothing of the machine, and the word is too common to hide.
	const isDistinctive = /[\d.-]/u.test(host) && host.length >= 6;
	return [
		[folder(String.raw`${escapeRegExp(mainRoot)}/\.ait/worktrees/\w{8}`), '.'],
		...named(root, '.'),
		...named(mainRoot, '.'),
		...named(os.homedir(), '~'),
		...named(os.tmpdir(), '$TMPDIR'),
		...(isDistinctive ? [[new RegExp(String.raw`(?<![\w-])${escapeRegExp(host)}(?![\w-])`, 'giu'), '[host]'] satisfies [RegExp, string]] : []),
	];
}

export function createRedactor(repository: Repository): Redactor {
	const literals = new Set<string>();
	const privateValues = new Set<string>();
	const patterns: RegExp[] = [];
	let details: Array<[RegExp, string]> | undefined;
	let knowsEnvironment = false;

	const learn: Redactor['learn'] = variables => {
		for (const secret of Object.entries(variables).flatMap(([name, value]) => secretsIn(value ?? '', looksSecret(name)))) {
			literals.add(secret);
		}
	};

	const scan = async (text: string, wantsShapes: boolean) => {
		if (!knowsEnvironment) {
			knowsEnvironment = true;
			learn(process.env);
		}

		const {findSecretShapes, spansOf} = await import('./secret-scanner.js');
		return [...(wantsShapes ? await findSecretShapes(text) : []), ...occurrences(text, literals), ...patterns.flatMap(pattern => [...spansOf(text, pattern)])];
	};

	// JSON within JSON is escaped twice, and a tool's result within that a third time.
	const findDecoded = async (text: string, wantsShapes = true, levels = 3): Promise<Span[]> => {
		const inner = levels > 0 ? unescapedText(text) : undefined;
		// The scanner is slow, and sees past the commonest escapes by itself.
		const hidden = inner?.locate(await findDecoded(inner.text, /\\[u/]/u.test(text), levels - 1)) ?? [];
		return [...await scan(text, wantsShapes), ...occurrences(text, privateValues), ...hidden];
	};

	const findInText = async (text: string) => {
		const streamed = streamedText(text);
		return mergeSpans([...await findDecoded(text), ...streamed?.locate(await findDecoded(streamed.text)) ?? []]);
	};

	const hideDetails = (text: string) => {
		details ??= localDetails(repository);
		let hidden = text;
		for (const [pattern, name] of details) {
			hidden = hidden.replaceAll(pattern, () => name);
		}

		return hidden;
	};

	// One scan serves all the texts. A secret that runs across two of them is masked in both.
	const redactAll: Redactor['redactAll'] = async given => {
		// A colour code in the middle of a key hides it, also when JSON-escaped. Text with no secret in it keeps its codes.
		const texts = await Promise.all(given.map(async text => {
			const plain = withoutEscapes(text).replaceAll(/\\{1,4}u001b\[[\d;]{0,30}[mK]/giu, '');
			const hidden = plain === text ? [] : await findInText(plain);
			return hidden.length > 0 ? plain : text;
		}));
		const joined = texts.join('\n');
		const spans = joined === '' ? [] : await findInText(joined);
		let offset = 0;
		return texts.map(text => {
			const start = offset;
			offset += text.length + 1;
			let result = '';
			let position = 0;
			for (const [from, to] of spans.filter(([from, to]) => to > start && from < start + text.length)) {
				result += text.slice(position, Math.max(from - start, 0)) + mask;
				position = to - start;
			}

			return hideDetails(result + text.slice(position));
		});
	};

	return {
		learn,
		redactAll,
		prepare: async () => redactAll(['.']),
		find: async text => mergeSpans(await scan(text, true)),
		learnPatterns(more) {
			patterns.push(...more);
		},
		learnPrivate(variables) {
			learn(variables);
			for (const value of Object.values(variables).flatMap(value => secretsIn(value ?? '', true))) {
				privateValues.add(value);
			}
		},
		async redact(text) {
			const [redacted] = await redactAll([text]);
			return redacted!;
		},
	};
}

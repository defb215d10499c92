// The values and patterns that the redactor has been given, and where they are in a text.
import type {Buffer} from 'node:buffer';
import {isExampleName} from './env-files.js';
import {decodeEnvFile, variablesIn} from './env-text.js';
import {looksRandom} from './randomness.js';
import {secretsInEnvironment, sensitiveInFile} from './secret-variables.js';
import {
	isCovered, mergeSpans, occurrences, spansOf, type Span,
} from './spans.js';

type Rules = {
	/** The `redact` setting. */
	patterns?: readonly RegExp[];
	/** The `redactAllow` setting: exact values, and patterns. */
	allowed?: ReadonlyArray<string | RegExp>;
};

/** Equal for a file and its copy, whatever became of its line ends and encoding. */
const comparable = (text: string) => text.replaceAll(/[^!-~]/gu, '');

const comparableLine = (line: string) => comparable(line).replaceAll(/^#*(?:export)?|["']/gu, '');

/** One line that a `.env` file also has may be there by chance, as in a readme. */
const minCopiedLines = 2;

const isLetter = (character: string) => /\p{L}/u.test(character);

/** `big-customer` is not in `big-customers`. */
function isWithinWord(text: string, [start, end]: Span): boolean {
	return isLetter(text.charAt(end - 1)) && isLetter(text.charAt(end)) && !looksRandom(text.slice(start, end));
}

export class KnownValues {
	readonly #rules: Rules;
	readonly #secrets = new Set<string>();
	readonly #privateValues = new Set<string>();
	readonly #fileOfText = new Map<string, string>();
	readonly #fileOfLine = new Map<string, string>();

	constructor(rules: Rules = {}) {
		this.#rules = rules;
	}

	addEnvironment(environment: Readonly<Record<string, string | undefined>>): void {
		for (const [name, value = ''] of Object.entries(environment)) {
			addAll(this.#secrets, secretsInEnvironment([name, value]));
		}
	}

	/** `examples` are the texts of files such as `.env.example`. What they show is public, unless it looks random. */
	addEnvFile(file: string, bytes: Buffer, examples: readonly string[] = []): void {
		const text = decodeEnvFile(bytes);
		const shown = new Set(examples.flatMap(example => variablesIn(example)).map(([, value]) => value));
		const variables = variablesIn(text).filter(([, value]) => !shown.has(value) || looksRandom(value));
		for (const variable of variables) {
			const [name, value] = variable;
			const {secrets, privateValues} = sensitiveInFile(variable);
			addAll(this.#secrets, secrets);
			addAll(this.#privateValues, privateValues);
			if (privateValues.length > 0 && this.withoutAllowed(value, [[0, value.length]]).length > 0) {
				this.#fileOfLine.set(comparableLine(`${name}=${value}`), file);
			}
		}

		if (variables.some(([, value]) => value !== '')) {
			this.#fileOfText.set(comparable(text), file);
		}
	}

	/** The `.env` file of which `text`, in a file called `name`, is a copy: as a whole, or by its sensitive lines. */
	originalOf(name: string, text: string): string | undefined {
		if (this.#fileOfText.size === 0) {
			return undefined;
		}

		const lines = new Set(text.split('\n').filter(line => line.includes('=')).map(line => comparableLine(line)));
		const sources = [...lines].flatMap(line => this.#fileOfLine.get(line) ?? []);
		if (sources.length >= minCopiedLines) {
			return sources[0];
		}

		// An example may well be a copy, if there is nothing to hide.
		return isExampleName(name) && sources.length === 0 ? undefined : this.#fileOfText.get(comparable(text));
	}

	secretsIn(text: string): Span[] {
		return [...occurrences(text, this.#secrets)];
	}

	privateValuesIn(text: string): Span[] {
		return [...occurrences(text, this.#privateValues)].filter(span => !isWithinWord(text, span));
	}

	patternsIn(text: string): Span[] {
		return this.#rules.patterns?.flatMap(pattern => [...spansOf(text, pattern)]) ?? [];
	}

	/** A find is allowed if it is all within an allowed value or match, or an allowed pattern matches it alone. */
	withoutAllowed(text: string, spans: readonly Span[]): Span[] {
		const {allowed = []} = this.#rules;
		if (allowed.length === 0 || spans.length === 0) {
			return [...spans];
		}

		const values = allowed.filter(entry => typeof entry === 'string');
		const patterns = allowed.filter(entry => typeof entry !== 'string');
		const matches = patterns.flatMap(pattern => [...spansOf(text, pattern)]);
		const allowedSpans = mergeSpans([...occurrences(text, values), ...matches]);
		const matchesByItself = (span: Span) => patterns.some(pattern => text.slice(...span).search(pattern) !== -1);
		return spans.filter(span => !isCovered(span, allowedSpans) && !matchesByItself(span));
	}
}

function addAll(set: Set<string>, values: readonly string[]): void {
	for (const value of values) {
		set.add(value);
	}
}

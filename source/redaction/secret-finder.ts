// Finds where the secrets in a text are: by their shape, by the values it has learnt, and by the user's patterns.
import process from 'node:process';
import {streamedText, unescapedText} from './decoded-text.js';
import {privateValuesOf, secretValuesOf, type Variables} from './secret-variables.js';
import {
	mergeSpans, occurrences, spansOf, type Span,
} from './spans.js';

/** JSON within JSON is escaped twice, and a tool's result within that a third time. */
const maxEscapeLevels = 3;

export class SecretFinder {
	readonly #secretValues = new Set<string>();
	readonly #privateValues = new Set<string>();
	readonly #patterns: RegExp[] = [];
	#knowsEnvironment = false;

	learnSecrets(variables: Variables): void {
		for (const value of secretValuesOf(variables)) {
			this.#secretValues.add(value);
		}
	}

	learnPrivate(variables: Variables): void {
		this.learnSecrets(variables);
		for (const value of privateValuesOf(variables)) {
			this.#privateValues.add(value);
		}
	}

	learnPatterns(patterns: readonly RegExp[]): void {
		this.#patterns.push(...patterns);
	}

	/** Secrets alone, as they are written. */
	async findInCode(text: string): Promise<Span[]> {
		return mergeSpans(await this.#findSecrets(text, true));
	}

	/** Secrets and private values, also where JSON's escapes or a streamed reply have broken them up. */
	async findInText(text: string): Promise<Span[]> {
		const streamed = streamedText(text);
		const inText = await this.#findThroughEscapes(text);
		const inStream = streamed ? streamed.toOriginal(await this.#findThroughEscapes(streamed.text)) : [];
		return mergeSpans([...inText, ...inStream]);
	}

	async #findThroughEscapes(text: string, wantsShapes = true, levelsLeft = maxEscapeLevels): Promise<Span[]> {
		const unescaped = levelsLeft > 0 ? unescapedText(text) : undefined;
		let escapedSpans: Span[] = [];
		if (unescaped) {
			// The search by shape is slow, and sees past the commonest escapes by itself.
			const hasRareEscapes = /\\[u/]/u.test(text);
			const found = await this.#findThroughEscapes(unescaped.text, hasRareEscapes, levelsLeft - 1);
			escapedSpans = unescaped.toOriginal(found);
		}

		const secrets = await this.#findSecrets(text, wantsShapes);
		return [...secrets, ...occurrences(text, this.#privateValues), ...escapedSpans];
	}

	async #findSecrets(text: string, wantsShapes: boolean): Promise<Span[]> {
		if (!this.#knowsEnvironment) {
			this.#knowsEnvironment = true;
			this.learnSecrets(process.env);
		}

		const {findSecretShapes} = await import('./secret-shapes.js');
		const byShape = wantsShapes ? await findSecretShapes(text) : [];
		const byValue = occurrences(text, this.#secretValues);
		const byPattern = this.#patterns.flatMap(pattern => [...spansOf(text, pattern)]);
		return [...byShape, ...byValue, ...byPattern];
	}
}

// Values that stand where a secret would, and are none: words, placeholders and stock development passwords.
import {isPronounceable, letterRuns, looksRandom} from './randomness.js';

const maxWordLength = 14;

const placeholderShapes = [
	// `$TOKEN`, `${TOKEN}`, `$(cat token)`, `%TOKEN%`, `%s`, `#{token}`, `{{ token }}`, `<token>` and `[REDACTED]`.
	/^\\?\$(?:[A-Z_][A-Z\d_]*$|[a-z_]+$|[{(])|^%(?:\w+%$|s$|\()|^#?\{[\w\s.{]+\}|^<[\w\s.-]+>|^\[[\w\s-]+\]/u,
	// A key that somebody has crossed out or cut short.
	/\*{3}|\.{3}$|\u2026/u,
	// The keys in vendors' documentation.
	/EXAMPLE(?:KEY)?$/u,
];

/** `xxxxxx`, `000000` and `123456` fill a space. They count only where they are much of the value. */
const filling = /([A-Za-z\d])\1{4,}|0?123456(?:78?9?0?)?|abcdef(?:gh?i?j?k?l?m?n?o?p?q?r?s?t?u?v?w?x?y?z?)?/giu;

const isMostlyFilling = (value: string) => value.replaceAll(filling, '').length <= value.length / 2;

const placeholderWords = /your|change.?(?:me|it|this)|replace|example|placeholder|dummy|sample|insert|redacted|todo/iu;

const stockWords = new Set(`
	admin api app db default demo dev development guest jwt key keyboard cat letmein local mariadb minio minioadmin
	mongo my mysql mysecretpassword pass passwd password postgres pw qwerty rabbitmq redis root secret test testing
	token user
`.trim().split(/\s+/u));

/** `postgres`, `dev-secret`, `admin123` and `P@ssw0rd!`. */
function isStockPassword(value: string): boolean {
	const stem = value.replace(/^p[a@]ssw[o0]rd/iu, 'password').replace(/(?:1|12|123|1234|12345|123456)?!?$/u, '');
	return /^[A-Za-z][A-Za-z _-]*$/u.test(stem) && letterRuns(stem).every(word => stockWords.has(word.toLowerCase()));
}

/** One word, as a dictionary might list it. */
export const isWord = (value: string) =>
	value.length <= maxWordLength && /^(?:[A-Z]?[a-z]+|[A-Z]+)$/u.test(value) && isPronounceable(value);

/** Nobody writes a longer placeholder by hand. */
const maxPlaceholderLength = 300;

export function isPlaceholder(value: string): boolean {
	return value.length <= maxPlaceholderLength && (
		placeholderShapes.some(shape => shape.test(value))
		|| isMostlyFilling(value)
		|| (placeholderWords.test(value) && !looksRandom(value))
	);
}

export const isNoSecret = (value: string) => isWord(value) || isPlaceholder(value) || isStockPassword(value);

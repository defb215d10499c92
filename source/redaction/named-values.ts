// Finds a random-looking value that is given to a secret-sounding name.
import {isNoSecret} from './placeholders.js';
import {looksRandom} from './randomness.js';
import {kindOfName, type NameKind} from './secret-names.js';
import type {Span} from './spans.js';

/** A whole name. Since none starts within another, each character is looked at once. */
const names = /(?<![\w-])[\w-]{2,80}(?![\w-])/gu;

/** Most names have none of these, and are passed over at once. */
const hint = /pass|pw|secret|token|cred|key|bearer|pat|auth|dsn|cookie|salt|sig|sid|session|psk/iu;

const separators = [
	// `name: string = `
	/ ?: ?(?:[Ss]tr(?:ing)?|&str) ?= ?/u,
	// `name=`, `"name": `, `['name'] => `, `name := `
	/["'`\]]{0,2}[ \t]{0,40}(?::=|=>|\?=|={1,3}|:)[ \t]{0,40}/u,
	// `set("name", "` and `["--name", "`
	/(?<=(?:\(["']|["']--)[\w-]{1,80})["'], ?(?=["'])/u,
	// `<name>`, `key="name" value=`, and `value:` on the line after `name: NAME`
	/>|"? value=|"?\r?\n {0,40}value: /u,
	// The words of a command line are scanned one to a line.
	/(?<=\n--[\w-]{1,80})\n/u,
	// `--name value`, `ENV NAME value`, `the name is value`
	/(?<spaces> is:? |[ \t]{1,40})/u,
];

const separator = new RegExp(separators.map(({source}) => source).join('|'), 'uy');

const quotedValue = /(?<quote>["'`])(?<value>[^\s"'`]{8,4000})\k<quote>/duy;

/** It ends at whatever would end it in code, a shell or a query string. Before a bracket, it is code. */
const bareValue = /["'`]?(?<value>[\w+/.~!@#$%^*:-]{8,4000}={0,2})(?<bracket>[([{])?/duy;

/** After `NAME=`, as in a `.env` file, a password may have any symbol. */
const valueToSpace = /(?<value>[^\s"'`]{8,4000})/duy;

const minLengths: Record<NameKind, number> = {password: 8, secret: 12, maybe: 20};

/** Only spaces between a word and a value say little. */
const minLengthAfterSpaces = 16;

/** A longer value is not searched for further names, or hostile text would be read over and over. */
const maxRereadLength = 100;

const otherThings = [
	// A URL, whose password has a rule of its own, and a path.
	/^[a-z]{2,10}:\/\/|^(?:~\/|\.[./_])|^(?:\/[a-z\d_.-]{1,40}){2,20}$/u,
	// A checksum, and a version such as `^1.2.0-rc.1`.
	/^(?:sha\d{1,3}|md5|h1)[:-]|^[\^~v]?\d{1,4}\.\d{1,4}\.\d/u,
	// A file's name, a time, and a number in hexadecimal.
	/\.[a-z]{2,4}$|^\d{4}-\d\d-\d\d|^0x[\dA-Fa-f]{1,16}$/u,
	// A template.
	/\$\{\w|\{\{/u,
	// The text of a program's messages, in any script.
	/\P{ASCII}|\\[ux]/u,
];

/** `e.a1.tk`, `Foo::BAR` or `ed25519.Ed25519PrivateKey`. The pieces of a key are longer, and have more digits. */
const isExpression = (value: string) =>
	(/[.:]/u.test(value) && !/[\w+/-]{16}/u.test(value)) || /^[a-z_][a-z\d_]{0,15}\.[\w.]*[A-Z][a-z]{3}/u.test(value);

const isHexadecimal = (value: string) => /^[\da-f-]+$/iu.test(value);

type Candidate = {
	value: string;
	start: number;
	isAfterSpaces: boolean;
	/** It has no quotes, so it may be a variable or an expression. */
	isInCode: boolean;
	isCalled: boolean;
};

function isSecret(name: string, kind: NameKind, {value, isAfterSpaces, isInCode, isCalled}: Candidate): boolean {
	const isLoose = isAfterSpaces && !name.startsWith('-');
	if (value.length < Math.max(minLengths[kind], isLoose ? minLengthAfterSpaces : 0)) {
		return false;
	}

	// `key: 3f2a…` and `the token 3f2a…` are more often hashes and ids.
	const isPlainWord = /^[A-Z]?[a-z]+$/u.test(name);
	if (isPlainWord && (kind === 'maybe' || isLoose) && isHexadecimal(value)) {
		return false;
	}

	// A variable's name seldom has a digit, and a key this short seldom lacks one.
	const couldBeIdentifier = isInCode && value.length < minLengthAfterSpaces && !/\d/u.test(value);
	const isCode = isCalled || couldBeIdentifier || (isInCode && isExpression(value));
	return !isCode && !otherThings.some(shape => shape.test(value)) && looksRandom(value) && !isNoSecret(value);
}

function matchAt(pattern: RegExp, text: string, position: number): RegExpExecArray | undefined {
	pattern.lastIndex = position;
	return pattern.exec(text) ?? undefined;
}

/** The value that follows a name, if one does. */
function valueAfter(text: string, name: string, nameEnd: number): Candidate | undefined {
	const gap = matchAt(separator, text, nameEnd);
	if (!gap) {
		return undefined;
	}

	const start = nameEnd + gap[0].length;
	const isVariable = gap[0] === '=' && /^[A-Z][A-Z\d_]*$/u.test(name) && /PASS|PW|SECRET/u.test(name);
	const whole = matchAt(quotedValue, text, start) ?? (isVariable ? matchAt(valueToSpace, text, start) : undefined);
	const match = whole ?? matchAt(bareValue, text, start);
	const span = match?.indices?.groups?.value;
	if (!span) {
		return undefined;
	}

	// A full stop after a bare value ends the sentence.
	const end = !whole && text[span[1] - 1] === '.' ? span[1] - 1 : span[1];
	return {
		value: text.slice(span[0], end),
		start: span[0],
		isAfterSpaces: gap.groups?.spaces !== undefined,
		isInCode: !whole && !name.startsWith('-'),
		isCalled: match.groups?.bracket !== undefined,
	};
}

export function * findNamedValues(text: string): Generator<Span> {
	let position = 0;
	for (const {0: name, index} of text.matchAll(names)) {
		const kind = index >= position && hint.test(name) ? kindOfName(name) : undefined;
		const found = kind ? valueAfter(text, name, index + name.length) : undefined;
		if (kind && found) {
			const {start, value} = found;
			const end = start + value.length;
			if (isSecret(name, kind, found)) {
				yield [start, end];
			}

			position = value.length > maxRereadLength ? end : position;
		}
	}
}

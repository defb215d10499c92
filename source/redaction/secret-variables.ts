// Tells from the name and value of a variable what must not be stored.
import type {Variable} from './env-text.js';
import {isNoSecret} from './placeholders.js';
import {looksRandom} from './randomness.js';
import {isPublicName, isSettingName, kindOfName} from './secret-names.js';
import {findUrlPasswords} from './url-passwords.js';

const minSecretLength = 8;

/** Under a name that does not sound secret, a shorter value is not taken for a key. */
const minUnnamedSecretLength = 12;

/** A shorter line of a secret that has several is not looked for by itself. */
const minSecretLineLength = 24;

const maxHarmlessLength = 1024;

const harmlessValues = [
	// A path.
	/^(?:~|\.{1,2})?\/[\w./-]*$/u,
	// A version or an IP address, perhaps with a port.
	/^(?:v?\d+(?:\.\d+)+|localhost)(?::\d+)?$/u,
	// A URL with nothing after the host, or one that leads to this machine.
	/^https?:\/\/[\w.:-]+\/?$|^[a-z+\d]+:\/\/(?:[^\s/]*@)?(?:localhost|127\.0\.0\.1)(?::\d+)?(?:\/[\w/.-]*)?$/iu,
];

// A key in base64 can start with a slash; a path seldom mixes capitals and digits.
const couldBeBase64 = (value: string) => /^\/[^.]*$/u.test(value) && /[A-Z]/u.test(value) && /\d/u.test(value);

function isHarmless(value: string): boolean {
	const hasHarmlessShape = () => harmlessValues.some(shape => shape.test(value)) && !couldBeBase64(value);
	return value.length < maxHarmlessLength && (isNoSecret(value) || hasHarmlessShape());
}

/** A secret may be printed as it is, JSON-escaped, or in a URL. */
const spellingsOf = (secret: string) =>
	[secret, secret.normalize(), JSON.stringify(secret).slice(1, -1), encodeURIComponent(secret.toWellFormed())];

const toLookFor = (values: readonly string[]) => values
	.map(value => value.trim())
	.filter(value => value.length >= minSecretLength && !isHarmless(value))
	.flatMap(value => spellingsOf(value));

/** A value of several lines is also printed line by line. The first and last lines of a key are in every key. */
const withLines = (value: string) =>
	[value, ...value.split(/\r?\n/u).filter(line => line.length >= minSecretLineLength && !line.startsWith('-----'))];

/** The password of a URL is a secret even if the value as a whole is not. */
const urlPasswords = (value: string) => [...findUrlPasswords(value)].map(span => value.slice(...span));

function hasSecretName([name, value]: Variable): boolean {
	// Desktops and terminals keep many a `SESSION` in the environment.
	const isSession = kindOfName(name) === 'maybe' && /session|sid|sig/iu.test(name) && !/key|auth|salt/iu.test(name);
	// `AUTH_URL` and `TOKEN_ENDPOINT` are addresses.
	const isAddress = /(?:url|uri|endpoint|domain|issuer|audience)$/iu.test(name) && !/[?@]/u.test(value);
	return kindOfName(name) !== undefined && !isSession && !isAddress;
}

/** The strings to look for, from a variable of the environment. Most of those are nobody's secret. */
export function secretsInEnvironment(variable: Variable): string[] {
	const [, value] = variable;
	return toLookFor([...urlPasswords(value), ...hasSecretName(variable) ? withLines(value) : []]);
}

export type Sensitive = {
	/** Hidden in records, and a reason to withhold code. */
	secrets: string[];
	/** Such as a customer's name or a server's address. Hidden in records, but code may have them. */
	privateValues: string[];
};

/** The strings to look for, from a variable of a `.env` file, where any value may be sensitive. */
export function sensitiveInFile(variable: Variable): Sensitive {
	const [name, value] = variable;
	const isRandom = looksRandom(value) && /^[^\s,]+$/u.test(value) && !value.includes('://');
	const mayBeKey = value.length >= minUnnamedSecretLength && !isPublicName(name) && !isSettingName(name);
	const isAddress = /^[\w.+@-]+\.[a-z]{2,10}(?::\d+)?$/u.test(value);
	// `APP_NAME=Corner Shop` and `TIMEOUT=86400000`.
	const isOrdinary = (isSettingName(name) && !value.includes('://')) || /^\d{1,7}000$/u.test(value);
	return {
		secrets: [...secretsInEnvironment(variable), ...toLookFor(isRandom && mayBeKey && !isAddress ? [value] : [])],
		privateValues: toLookFor(isOrdinary && !/[A-Za-z\d]{16}/u.test(value) ? [] : withLines(value)),
	};
}

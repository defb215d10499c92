// Finds the password in a URL of any scheme.
import {isNoSecret} from './placeholders.js';
import {looksRandom} from './randomness.js';
import type {Span} from './spans.js';

/** A password may hold an `@` that nobody escaped, so the last one before the host counts. */
const credentials = /:\/\/(?<user>[^\s/:"'`]{0,200}):(?<password>[^\s/"`]{3,500})@(?<host>[\w.-]{0,100})/dgu;

/** `https://TOKEN@host`. */
const tokenAsUser = /:\/\/(?<token>[\w-]{20,200}):?@(?![\w.-]{0,60}sentry\.io)/dgu;

const localHost = /^(?:localhost|127\.0\.0\.1|0\.0\.0\.0|host\.docker\.internal)$/u;

function isRealPassword({user = '', password = '', host = ''}: Record<string, string | undefined>): boolean {
	// `shop:shop` and `shop:shop_password`.
	const repeatsUser = password.replace(/[_-]?pass(?:word)?$/iu, '') === user;
	const isForDevelopment = repeatsUser || localHost.test(host);
	const isTemplate = /^[${<*[]|^%(?![\dA-Fa-f]{2})/u.test(password);
	return !isNoSecret(password) && (looksRandom(password) || !(isForDevelopment || isTemplate));
}

export function * findUrlPasswords(text: string): Generator<Span> {
	for (const {groups = {}, indices} of text.matchAll(credentials)) {
		const span = indices?.groups?.password;
		if (span && isRealPassword(groups)) {
			yield span;
		}
	}

	for (const {groups: {token = ''} = {}, indices} of text.matchAll(tokenAsUser)) {
		const span = indices?.groups?.token;
		if (span && looksRandom(token) && !isNoSecret(token)) {
			yield span;
		}
	}
}

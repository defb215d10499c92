// What the name of a variable, field, flag or header says of its value.
import {letterRuns} from './randomness.js';

/** A `password` may be short. A `maybe` is a name such as `key`, which as often holds no secret. */
export type NameKind = 'password' | 'secret' | 'maybe';

/** In lower case with `_` between words, however it was written: `x-api-key`, `apiKey`, `API_KEY`. */
const wordsOf = (name: string) => letterRuns(name).join('_').toLowerCase();

const kinds: Array<[NameKind, RegExp]> = [
	['password', /passw(?:or)?d|passphrase|(?:^|_)(?:pass|pwd|pw)(?:$|_)/u],
	['secret', /secret|token(?!s|iz)|credential|(?:api|access|private|account|auth|app|master|license)_?key|bearer/u],
	['maybe', /(?:^|_)(?:key|pat|auth|authorization|dsn|cookie|salt|sig|session|sessionid|sid|psk|creds)(?:$|_)/u],
];

const harmlessNames = [
	/^(?:pwd|git_config_key)$/u,
	// Such as `TOKEN_FILE`, which tells of a secret without holding it.
	/_(?:file|path|dir|sock|name|type|method|mode|provider|helper|host|user(?:name)?|driver|algorithm|header|prefix)$/u,
	// Keys that are meant to be seen.
	/(?:^|_)(?:public|pub|publishable|site|cache|primary|foreign|sort|partition|idempotency|row|object)_key/u,
	// What a list's next page is asked for with.
	/(?:^|_)(?:page|next|continuation)_token/u,
	// The ids of conversations, which are how a person resumes one.
	/(?:^|_)session_id$/u,
];

export function kindOfName(name: string): NameKind | undefined {
	const words = wordsOf(name);
	const kind = kinds.find(([, pattern]) => pattern.test(words))?.[0];
	return kind && !harmlessNames.some(pattern => pattern.test(words)) ? kind : undefined;
}

const settingNames = [
	/(?:^|_)(?:name|title|driver|env|environment|mode|level|region|model|version|locale|lang|language|tz|timezone)$/u,
	/(?:^|_)(?:connection|queue|prefix|dir|folder|path|branch|provider|type|format|theme|stage|channel|database|db)$/u,
	/(?:^|_)(?:engine|backend|adapter|module|store|disk|schema|options|description|project|service|image)$/u,
];

/** Names such as `APP_NAME` and `LOG_LEVEL`, whose values people use in their sentences. */
export const isSettingName = (name: string) => settingNames.some(pattern => pattern.test(wordsOf(name)));

/** Names whose values belong in code, however random: `STRIPE_PUBLIC_KEY`, `GOOGLE_CLIENT_ID`. */
export const isPublicName = (name: string) =>
	/(?:^|_)(?:public|publishable)(?:$|_)|(?:^|_)(?:id|sha|commit|hash)$/u.test(wordsOf(name));

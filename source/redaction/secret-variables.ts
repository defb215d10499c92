// Tells from the name and value of an environment variable what must not be stored.

export type Variables = Readonly<Record<string, string | undefined>>;

const minSecretLength = 8;

/** A shorter line of a secret that has several is not looked for by itself. */
const minSecretLineLength = 24;

const maxHarmlessLength = 1024;

const secretNames = [
	/secret|token(?!s|izer)|passw(?:or)?d|passphrase|credential|(?:api|access|private)key/iu,
	// These count only as whole words.
	/(?:^|_)(?:key|pass|pwd|pat|auth|dsn|cookie|salt)(?:$|_)/iu,
];

const harmlessNames = [
	/^(?:pwd|oldpwd|git_config_key_\d+)$/iu,
	// Such as `TOKEN_FILE`, which tells of a secret without holding it.
	/_(?:file|path|dir|sock|name|type|method|mode|provider|helper|host|user(?:name)?)$/iu,
];

const harmlessValues = [
	// A path.
	/^~?\/[\w./-]*\/[\w.-]*$/iu,
	/^(?:disabled|required|optional|undefined|development|production|localhost)$/iu,
	// A version or an IP address.
	/^[\d.]+\.\d+$/u,
	// A URL with nothing after the host.
	/^https?:\/\/[\w.:-]+\/?$/iu,
];

const matchesAny = (patterns: readonly RegExp[], text: string) => patterns.some(pattern => pattern.test(text));

const isSecretName = (name: string) => matchesAny(secretNames, name) && !matchesAny(harmlessNames, name);

// A key in base64 can start with a slash; a path seldom mixes capitals and digits.
const couldBeBase64 = (value: string) => /[A-Z]/u.test(value) && /\d/u.test(value);

const isHarmlessValue = (value: string) =>
	value.length < maxHarmlessLength && matchesAny(harmlessValues, value) && !couldBeBase64(value);

/** A secret may be printed as it is, JSON-escaped, or in a URL. */
const spellingsOf = (secret: string) =>
	[secret, JSON.stringify(secret).slice(1, -1), encodeURIComponent(secret.toWellFormed())];

/** The strings to look for. The password of a URL is one even if the value as a whole is not sensitive. */
function secretsIn(value: string, isSensitive: boolean): string[] {
	const secrets: string[] = [];
	if (isSensitive && !isHarmlessValue(value)) {
		// A value of several lines is also printed line by line.
		secrets.push(value, ...value.split(/\r?\n/u).filter(line => line.length >= minSecretLineLength));
	}

	const [, urlPassword] = /:\/\/[^\s/:@]*:([^\s/@]+)@/u.exec(value) ?? [];
	if (urlPassword) {
		secrets.push(urlPassword);
	}

	return secrets
		.map(secret => secret.trim())
		.filter(secret => secret.length >= minSecretLength)
		.flatMap(secret => spellingsOf(secret));
}

/** The strings to look for, from the variables whose names suggest a secret. */
export const secretValuesOf = (variables: Variables) =>
	Object.entries(variables).flatMap(([name, value = '']) => secretsIn(value, isSecretName(name)));

/** The strings to look for, from all of these variables, whatever their names. */
export const privateValuesOf = (variables: Variables) =>
	Object.values(variables).flatMap((value = '') => secretsIn(value, true));

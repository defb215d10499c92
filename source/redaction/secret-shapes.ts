// Finds secrets by their shape, whoever they belong to.
import {findNamedValues} from './named-values.js';
import {isNoSecret, isPlaceholder} from './placeholders.js';
import {looksRandom} from './randomness.js';
import {findWithSecretlint} from './secretlint.js';
import {spansOf, type Span} from './spans.js';
import {findUrlPasswords} from './url-passwords.js';
import {findVendorTokens} from './vendor-tokens.js';

/** A private key, also when its end was cut off or its line breaks are escaped. */
const privateKeyParts = [
	/-{5}BEGIN [A-Z ]{0,30}PRIVATE KEY[A-Z ]{0,10}-{5}/u,
	// Line breaks, and headers such as `Proc-Type: 4,ENCRYPTED`.
	/(?:\s|\\[nr]|[A-Z][A-Za-z-]{1,20}: [^\n]{0,100}\n){1,20}/u,
	// The key itself, in base64.
	/[\w+/=]{16}[\w+/=\s\\]*/u,
	/(?:-{5}END [A-Z ]{1,50}-{5})?/u,
];

/** In these lists the first group, if there is one, is the secret. */
const certainShapes = [
	new RegExp(privateKeyParts.map(({source}) => source).join(''), 'dgu'),
	// The end of a private key whose start was cut off.
	/-{5}END [A-Z ]{0,30}PRIVATE KEY(?<=^((?:[\w+/=]{1,80}\r?\n){1,200})-{5}END [A-Z ]{0,30}PRIVATE KEY)/dgmu,
	// A private key that was put in base 64 once more, as in a kubeconfig.
	/\bLS0tLS1CRUdJTiB(?:SU0EgUFJJVkFURS|QUklWQVRF|FQyBQUklWQVRF|PUEVOU1NIIFBSSVZBVEU)[\w+/=]{40,}/dgu,
	// The id of an AWS key.
	/\b(?:AKIA|ASIA)[A-Z\d]{16}\b/dgu,
	// A signed JSON Web Token.
	/(?<![\w-])eyJ[\w-]{10,}={0,2}\.[\w-]{3,}={0,2}\.[\w-]{16,}(?:\.[\w-]{16,}){0,2}/dgu,
	// A Telegram bot's token.
	/(?<!\d)\d{8,10}:AA[\w-]{32,34}(?![\w-])/dgu,
];

/** These hold a secret only if what is in its place looks random. */
const likelyShapes = [
	// An HTTP Authorization header.
	/\bauthorization["']?\s{0,3}[:=]\s{0,3}["']?(?:bearer|basic|token|bot|apikey) ([\w+./=~-]{12,})/dgiu,
	// The user and password of `curl -u`, and the password of `mysql -p` and `docker login -p`.
	/(?:^|\s)(?:-u\s?|--user[\s=])["']?[\w.@-]{0,100}:([^\s"']{8,})/dgu,
	/\b(?:mysql|mysqldump|mariadb|sshpass|login)\b[^;|&\0]{0,120}?\s-p\s?["']?([^\s"']{8,})/dgu,
	/\bredis-cli\b[^;|&\0]{0,120}?\s-a\s["']?([^\s"']{8,})/dgu,
	// A key in a query string, where it may well be hexadecimal.
	/[?&](?:key|auth|sig|signature|x-amz-signature)=([\w%+/=-]{20,})/dgiu,
	// The webhooks of Discord and Slack.
	/discord(?:app)?\.com\/api\/webhooks\/\d{1,30}\/([\w-]{30,})/dgu,
	/https:\/\/hooks\.slack\.com\/(?:services|workflows|triggers)\/[\w/]{30,}/dgu,
	// Tokens with no prefix of a word: Discord, Azure, Terraform, Airtable, Mailchimp, Mailgun and Twilio.
	/(?<![\w-])[MNO][\w-]{23,27}\.[\w-]{6}\.[\w-]{27,40}(?![\w-])/dgu,
	/(?<![\w~.-])[\w~.]{3}\dQ~[\w~.-]{31,34}(?![\w~.-])/dgu,
	/\b[A-Za-z\d]{14}\.atlasv1\.[\w=-]{60,}/dgu,
	/\bpat[A-Za-z\d]{14}\.[\da-f]{64}\b/dgu,
	/(?<![\w/-])(?:[\da-f]{32}-us\d{1,2}|key-[\da-f]{32}|SK[\da-f]{32})\b/dgu,
];

// Rules want a word to start before a key. In JSON or a URL, the last letter of an escape stands there instead.
const escapes = /\\u001b\[[\d;]{0,20}m|\\u00[\da-f]{2}|\\["nrt]|%(?:0a|2[02c]|3[ad])/giu;

function findOwnShapes(text: string): Span[] {
	const isLikely = (value: string) => looksRandom(value) && !isNoSecret(value);
	return [
		...certainShapes.flatMap(shape => [...spansOf(text, shape)]),
		...likelyShapes.flatMap(shape => [...spansOf(text, shape)]).filter(span => isLikely(text.slice(...span))),
		...findUrlPasswords(text),
		...findVendorTokens(text),
		...findNamedValues(text),
	];
}

export async function findSecretShapes(text: string): Promise<Span[]> {
	// Spaces of the same length leave every offset as it was.
	const withEscapesBlanked = text.replaceAll(escapes, escape => ' '.repeat(escape.length));
	const versions = [...new Set([text, withEscapesBlanked])];
	const spans = [...versions.flatMap(version => findOwnShapes(version)), ...await findWithSecretlint(versions)];
	return spans.filter(span => !isPlaceholder(text.slice(...span)));
}

// Finds tokens by the prefix that their vendor gives them.
import {isPlaceholder} from './placeholders.js';
import {looksRandom} from './randomness.js';
import type {Span} from './spans.js';

/** Each is a regular expression for what comes before the random part. */
const prefixes = {
	models: 'sk-(?:ant-|proj-|svcacct-|admin-|or-|lf-)? hf_ gsk_ r8_ xai- pplx- nvapi- csk- fw_ tvly- pcsk_ lsv2_ fc-',
	forges: 'gh[pousr]_ github_pat_ ATBB sgp_ CCIPAT_ bk[au]a_',
	packages: 'npm_ pypi- rubygems_ dckr_(?:pat|oat)_ AKCp cmVmdGtu CLOJARS_ oy2 jsr[pw]_',
	payments: '[rs]k_(?:live|test|prod)_ whsec_ sq0(?:atp|csp)- shp(?:at|ca|pa|ss)_ FLWSECK(?:_TEST)?-',
	google: 'AIza GOCSPX- 1//0',
	clouds: 'do[opr]_v1_ nf[pcou]_ fo1_ HRKU- rnd_ vc[pkia]_ pul- tskey- LTAI dapi cfut_',
	databases: 'sbp_ sb_secret_ pscale_(?:tkn|pw|oauth)_ napi_ npg_ xau_ AVNS_',
	messages: 'xox[abeoprs]- xapp- xkeysib- xsmtpsib- re_ EAA',
	monitoring: 'glsa_ NR(?:AK|II|AA)- sq[uap]_ phx_',
	others: 'lin_(?:api|oauth)_ ntn_ figd_ PMAK- pat-(?:na|eu)1- CFPAT- AGE-SECRET-KEY-',
};

/** The random part of these is in base 64, or has dots in it. */
const widePrefixes = {
	forges: 'gl(?:pat|dt|rt|ptt|cbt|oas|soat|agent)- ATATT ATCTT',
	clouds: String.raw`ya29\. fm[12][ar]?_ ABSK`,
	vaults: String.raw`hv[sbr]\. dp\.(?:pt|st|sa|ct)\. ops_`,
	others: String.raw`SG\. xoxe\. sntry[su]_ glc_ dt0c01\.`,
};

/** Nothing has to follow the random part, so a match never backtracks, and the search goes on from its end. */
function tokenPattern(lists: Record<string, string>, body: RegExp): RegExp {
	const anyPrefix = Object.values(lists).flatMap(list => list.split(' ')).join('|');
	return new RegExp(String.raw`(?<![A-Za-z\d])(${anyPrefix})(${body.source})`, 'gu');
}

const knownTokens = [tokenPattern(prefixes, /[\w-]+/u), tokenPattern(widePrefixes, /[\w+/=-]+(?:\.[\w+/=-]+){0,4}/u)];

/** Many more vendors follow the same custom: a short word, an underscore, and a long run of base 62. */
const customaryToken = /(?<![\w./\\-])([a-z][a-z\d]{1,9}_(?:[a-z]{2,7}_)?)([A-Za-z\d]{32,})/gu;

/** The ids of requests, messages and things for sale follow it too. */
const idPrefix = /^(?:id|msg|req|resp|call|toolu|srvtoolu|rs|fc|run|thread|asst|file|user|org|price|prod|pk|cs|evt)_/u;

/** Prefixes that start ordinary names and encoded data too. They need a longer random part. */
const isCommon = /^(?:re_|fc-|fw_|oy2|dapi|EAA|rnd_|sk-$|napi_|ops_|npm_)/u;

const minBodyLength = 12;
const minBodyLengthIfCommon = 28;

function * findKnownTokens(text: string, pattern: RegExp): Generator<Span> {
	for (const {1: prefix = '', 2: body = '', index} of text.matchAll(pattern)) {
		const minLength = isCommon.test(prefix) ? minBodyLengthIfCommon : minBodyLength;
		// Base 64 has any few letters somewhere, after one of its symbols.
		const isWithinData = /[A-Za-z\d]$/u.test(prefix) && /[+/_-]/u.test(text.charAt(index - 1));
		if (body.length >= minLength && !isWithinData && looksRandom(body) && !isPlaceholder(body)) {
			yield [index, index + prefix.length + body.length];
		}
	}
}

function * findCustomaryTokens(text: string): Generator<Span> {
	for (const {0: token, 1: prefix = '', 2: body = '', index} of text.matchAll(customaryToken)) {
		const isBase62 = [/[A-Z]/u, /[a-z]/u, /\d/u].every(kind => kind.test(body));
		if (isBase62 && !idPrefix.test(prefix) && looksRandom(body) && !isPlaceholder(body)) {
			yield [index, index + token.length];
		}
	}
}

export const findVendorTokens = (text: string) =>
	[...knownTokens.flatMap(pattern => [...findKnownTokens(text, pattern)]), ...findCustomaryTokens(text)];

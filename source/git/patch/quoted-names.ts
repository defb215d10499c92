import {Buffer} from 'node:buffer';
import {decodeBytes, encodeText} from '../../system/text/bytes.js';

const letterEscapes: Record<string, string> = {
	a: '\u0007', b: '\b', t: '\t', n: '\n', v: '\v', f: '\f', r: '\r',
};

/** `code` is what follows a backslash: three octal digits, or one character. */
function unescapeByte(code: string): string {
	return code.length === 3 ? String.fromCodePoint(Number.parseInt(code, 8)) : letterEscapes[code] ?? code;
}

/** Git quotes an odd file name as C does. Some bytes are in octal, and with `core.quotePath` all that are not ASCII. */
export function unquote(name: string): string {
	if (!name.startsWith('"')) {
		return name;
	}

	// Latin-1 has one character for each byte.
	const escaped = encodeText(name.slice(1, -1)).toString('latin1');
	const bytes = escaped.replaceAll(/\\([0-7]{3}|.)/gu, (_, code: string) => unescapeByte(code));
	return decodeBytes(Buffer.from(bytes, 'latin1'));
}

// The patterns of the `redact` setting, as the redactor uses them: each finds every match, and `^` and `$` match at
// each line.
import {ifPossible} from '../system/failure.js';

/** JavaScript has no `x` flag. It is listed so that a pattern which relies on it is refused. */
const slashForm = /^\/(?<body>.+)\/(?<flags>[dgimsuvxy]*)$/su;
const patternSyntax = /[*+?[\\{|]/u;

function compile(source: string, flags = ''): RegExp | undefined {
	// A sticky pattern would match only at the start of a text.
	const allFlags = new Set(`gm${flags.replaceAll('y', '')}`);
	const pattern = ifPossible(() => new RegExp(source, [...allFlags].join('')));
	return pattern && ''.search(pattern) === -1 ? pattern : undefined;
}

/**
What to search for, or nothing if this is no usable pattern.
`/srv/keys/` may be a pattern between slashes or a path, so both are searched for.
*/
export function secretPatterns(written: string): RegExp[] {
	// A YAML block ends in a line break.
	const source = written.replace(/\n$/u, '');
	const asWritten = compile(source);
	const {body, flags} = slashForm.exec(source)?.groups ?? {};
	const betweenSlashes = body === undefined ? undefined : compile(body, flags);
	if (body !== undefined && !betweenSlashes && patternSyntax.test(body)) {
		return [];
	}

	return [betweenSlashes, asWritten].filter(pattern => pattern !== undefined);
}

// What the writer of one YAML value meant. Whatever is YAML on purpose is left to the parser.
import {bracketsLength, checkBrackets, quotedLength} from './brackets.js';
import {commentStart} from './comments.js';
import {checkFolding, foldLines, trimSpaces} from './folding.js';
import {
	needsQuotes, type KindAt, type Reading, type TextKind,
} from './kinds.js';
import {isBlock, startsWithKey, type Value} from './values.js';

type Context = {kindAt: KindAt; anchors: ReadonlySet<string>};

const shellComparison = String.raw`(?:"?\$[^,]*?|[^\s,]+) (?:[!=]?=|-eq|-ne|-[gl][et]|-[no]t)`;

/** `[ -f x ]`, `[ $a = b ]`, `[[ … ]]` and `{ a; b; }`, which YAML would take for a list or a mapping. */
const shellBrackets = new RegExp(String.raw`^(?:\[\[ |\[ +(?:! +)?(?:-\w|${shellComparison}) |\{ .*; *\})`, 'u');

/** Text from a web page may have no-break spaces, which are letters to YAML and to a shell. */
const oddSpace = /[\u00A0\u2000-\u200B\u202F\u3000]/u;
const layout = /^[\s\u200B]*(?:-|[\w.]+:)(?:[\s\u200B]|$)/u;

const nothingOrComment = /^(?:\s+#.*)*\s*$/u;
const nothing = /^(?:~|null|Null|NULL|)$/u;
const tag = /^(?:&\S+ +)?!![a-z]/u;

/** An escape that YAML does not know, such as the `\d` of a pattern. */
const hasUnknownEscape = (quoted: string) =>
	quoted.startsWith('"') && /\\[^\t\n "/0LNPU\\_abefnrtuvx]/u.test(quoted.replaceAll('\\\\', ''));

function readQuoted(written: string, kind: TextKind): Reading {
	const length = quotedLength(written);
	const [firstLine = ''] = written.split('\n', 1);
	if (length === undefined) {
		return needsQuotes('a quote is opened and never closed');
	}

	const quoted = written.slice(0, length);
	const rest = written.slice(length);
	if (nothingOrComment.test(rest)) {
		return hasUnknownEscape(quoted)
			? needsQuotes('between double quotes, a backslash starts an escape', quoted.slice(1, -1))
			: checkFolding(quoted.includes('\\\n') ? [] : quoted.slice(1, -1).split('\n'), kind);
	}

	// `"$HOME/bin/check" --all` starts with a quoted word, but `"echo "a" b"` has quotes within quotes.
	const startsWithWord = /^[ /]/u.test(rest) && !firstLine.trimEnd().endsWith(written.charAt(0));
	return startsWithWord && length < firstLine.length && (kind === 'command' || kind === 'prose')
		? readPlain(written, kind)
		: needsQuotes('the text goes on after its closing quote', length < firstLine.length ? firstLine : undefined);
}

function readBrackets({written, path}: Value, kind: TextKind | undefined, {kindAt, anchors}: Context): Reading {
	if (kind === 'command' && shellBrackets.test(written)) {
		return readPlain(written, kind);
	}

	const length = bracketsLength(written);
	const rest = written.slice(length ?? written.length);
	if (kind === undefined || nothingOrComment.test(rest)) {
		const reading = checkBrackets(written.slice(0, length), path, kindAt, anchors);
		const isOpenText = kind === 'prose' && length === undefined && !written.startsWith('{');
		return isOpenText ? needsQuotes('a bracket is opened and never closed') : reading;
	}

	if (kind === 'prose' && /^\[[ x]?\]/iu.test(written)) {
		return {refusal: {problem: 'YAML has no tick boxes', mend: 'Use done: true, or name the file .md.'}};
	}

	// `[WIP] Fix it` and `[A-Z]{3}` are text. A list with something stray after it is a mistake.
	const isOnOneLine = !written.slice(0, length).includes('\n');
	const isList = !isOnOneLine || /^\s*[,\]}]/u.test(rest) || /^\[ *["'][^$]/u.test(written);
	return isList ? needsQuotes('the text goes on after its closing bracket') : readPlain(written, kind);
}

/** Refuses a text that has two readings, where the wrong one would do harm. */
function refuseDoubtful(text: string, kind: TextKind): Reading | undefined {
	if (/^[>|]/u.test(text)) {
		const sign = text.charAt(0);
		return needsQuotes(`${sign} starts a block in YAML, whose text goes on the lines below`, text);
	}

	if (kind === 'command' && /^(?:true|false)$/iu.test(text)) {
		const mend = `For the command, write '${text}' in quotes. For no command, write [].`;
		return {refusal: {problem: `${text} may be a command or a switch`, mend}};
	}

	if (kind !== 'prose' && kind !== 'word' && /^[\u2018\u201C].*[\u2019\u201D]$/u.test(text)) {
		return needsQuotes('curly quotes are no quotes to YAML', text.slice(1, -1));
	}

	return undefined;
}

function remarkOn(text: string, kind: TextKind): string | undefined {
	if (kind === 'command' && oddSpace.test(text)) {
		return 'this command has a no-break space, which a shell reads as a letter.';
	}

	const hasCommas = kind === 'path' && text.includes(', ');
	return hasCommas ? 'this was read as one pattern, commas included. For several, write [a, b].' : undefined;
}

function readPlain(written: string, kind: TextKind): Reading {
	const {index, remark} = commentStart(written, kind);
	const lines = written.slice(0, index).split('\n');
	const text = trimSpaces(foldLines(lines.join('\n')));
	const hasKeyBelow = lines.length > 1
		&& (lines[0]?.trimEnd().endsWith(':') === true || lines.slice(1).some(line => startsWithKey(line)));
	// These are mistakes of layout, which the parser or the schema names.
	if (hasKeyBelow || /^[?-](?: |$)/u.test(text)) {
		return {};
	}

	if (written.includes('\n', index)) {
		return needsQuotes('a # cuts a text that goes on below');
	}

	// Names are matched as the parser spells them, so that 07 is task 7.
	if (nothing.test(text) || (kind === 'name' && !text.includes('#'))) {
		return {remark};
	}

	return refuseDoubtful(text, kind) ?? {text, remark: remark ?? remarkOn(text, kind), ...checkFolding(lines, kind)};
}

/** Anchors that are in use never get here. */
function readAmpersand(value: Value, kind: TextKind, context: Context): Reading {
	const rest = value.written.replace(/^&[\w.-]+\s+/u, '');
	if (rest === value.written) {
		return readPlain(rest, kind);
	}

	if ((kind === 'prose' || kind === 'word') && !/^["'>[{|]/u.test(rest)) {
		return {...readPlain(value.written, kind), remark: '& was read as part of the text, as no * refers to it.'};
	}

	return readValue({...value, written: rest}, context);
}

export function readValue(value: Value, context: Context): Reading {
	const {written, path} = value;
	const kind = context.kindAt(path);
	if (oddSpace.test(layout.exec(written)?.[0] ?? '')) {
		return {refusal: {problem: 'a no-break space is no space to YAML', mend: 'Type plain spaces in its place.'}};
	}

	if (/^[[{]/u.test(written)) {
		return readBrackets(value, kind, context);
	}

	const alias = /^\*(?<name>\S+)(?:\s+#.*)?\s*$/u.exec(written)?.groups?.name;
	const isAlias = alias !== undefined && (context.anchors.has(alias) || (kind === 'command' && /^\w/u.test(alias)));
	if (kind === undefined || isAlias || tag.test(written)) {
		return {};
	}

	if (isBlock(written)) {
		const [header = '', ...lines] = written.split('\n');
		return header.startsWith('|') && kind === 'command' ? {} : checkFolding(lines, kind);
	}

	if (/^["']/u.test(written)) {
		return readQuoted(written, kind);
	}

	return written.startsWith('&') ? readAmpersand(value, kind, context) : readPlain(written, kind);
}

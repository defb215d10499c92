// Colours code with the terminal's own palette. Green and red are left for what is added and removed.
import path from 'node:path';
import bash from 'highlight.js/lib/languages/bash';
import c from 'highlight.js/lib/languages/c';
import cpp from 'highlight.js/lib/languages/cpp';
import csharp from 'highlight.js/lib/languages/csharp';
import css from 'highlight.js/lib/languages/css';
import go from 'highlight.js/lib/languages/go';
import ini from 'highlight.js/lib/languages/ini';
import java from 'highlight.js/lib/languages/java';
import javascript from 'highlight.js/lib/languages/javascript';
import json from 'highlight.js/lib/languages/json';
import kotlin from 'highlight.js/lib/languages/kotlin';
import markdown from 'highlight.js/lib/languages/markdown';
import php from 'highlight.js/lib/languages/php';
import python from 'highlight.js/lib/languages/python';
import ruby from 'highlight.js/lib/languages/ruby';
import rust from 'highlight.js/lib/languages/rust';
import sql from 'highlight.js/lib/languages/sql';
import swift from 'highlight.js/lib/languages/swift';
import typescript from 'highlight.js/lib/languages/typescript';
import xml from 'highlight.js/lib/languages/xml';
import yaml from 'highlight.js/lib/languages/yaml';
import {createLowlight} from 'lowlight';
import {
	span, type Tone, type Span, type Line,
} from './line.js';

/** Each language also goes by the extensions of its files. */
const lowlight = createLowlight({
	bash,
	c,
	cpp,
	csharp,
	css,
	go,
	ini,
	java,
	javascript,
	json,
	kotlin,
	markdown,
	php,
	python,
	ruby,
	rust,
	sql,
	swift,
	typescript,
	xml,
	yaml,
});

const scopesByTone: Array<{tone: Tone; scopes: string[]}> = [
	{tone: 'magenta', scopes: ['keyword', 'name', 'selector-tag', 'doctag']},
	{tone: 'yellow', scopes: ['string', 'regexp', 'code']},
	{tone: 'cyan', scopes: ['number', 'literal', 'built_in', 'type', 'attr', 'symbol', 'link']},
	{tone: 'blue', scopes: ['title', 'section', 'selector-class', 'selector-id']},
	{tone: 'dim', scopes: ['comment', 'quote', 'meta']},
];

const tonesByClass = new Map(scopesByTone.flatMap(({tone, scopes}) => scopes.map(scope => [`hljs-${scope}`, tone])));

type Node = ReturnType<typeof lowlight.highlight>['children'][number];

function * spansIn(nodes: readonly Node[], tone: Tone | undefined): Generator<Span> {
	for (const node of nodes) {
		if (node.type === 'text') {
			yield span(node.value, tone);
		} else if (node.type === 'element') {
			const firstClass = String(node.properties.className).replace(/,.*/su, '');
			yield * spansIn(node.children, tonesByClass.get(firstClass) ?? tone);
		}
	}
}

function splitIntoLines(spans: Iterable<Span>): Line[] {
	let line: Line = [];
	const lines = [line];
	for (const {text, tones} of spans) {
		for (const [index, part] of text.split('\n').entries()) {
			if (index > 0) {
				line = [];
				lines.push(line);
			}

			line.push(span(part, ...tones));
		}
	}

	return lines;
}

/** Some grammars take time that grows with the square of a line's length. */
const isTooLong = (text: string) => text.length > 400;

/** Consecutive lines of a file, coloured if its language is known. */
export function paintCode(file: string, texts: readonly string[]): Line[] {
	const language = path.extname(file).slice(1).toLowerCase();
	if (!lowlight.registered(language)) {
		return texts.map(text => [span(text)]);
	}

	const code = texts.map(text => isTooLong(text) ? '' : text).join('\n');
	const lines = splitIntoLines(spansIn(lowlight.highlight(language, code).children, undefined));
	return texts.map((text, index) => isTooLong(text) ? [span(text)] : lines[index] ?? []);
}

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

/** Each knows the endings of its files as further names. */
const lowlight = createLowlight({
	bash, c, cpp, csharp, css, go, ini, java, javascript, json, kotlin, markdown, php, python, ruby, rust, sql, swift, typescript, xml, yaml,
});

const scopes: Array<[Tone, string]> = [
	['magenta', 'keyword name selector-tag doctag'], ['yellow', 'string regexp code'], ['cyan', 'number literal built_in type attr symbol link'], ['blue', 'title section selector-class selector-id'], ['dim', 'comment quote meta'],
];

const tones = new Map<string, Tone>(scopes.flatMap(([tone, names]) => names.split(' ').map(name => [`hljs-${name}`, tone] as const)));

type Node = ReturnType<typeof lowlight.highlight>['children'][number];

function * spansIn(nodes: readonly Node[], tone: Tone | undefined): Generator<Span> {
	for (const node of nodes) {
		if (node.type === 'text') {
			yield span(node.value, tone);
		} else if (node.type === 'element') {
			yield * spansIn(node.children, tones.get(String(node.properties.className).split(',', 1)[0]!) ?? tone);
		}
	}
}

/** Some grammars take time that grows with the square of a line. */
const longestLine = 400;

/** Consecutive lines of a file, coloured if its language is known. */
export function paintCode(file: string, texts: readonly string[]): Line[] {
	const language = path.extname(file).slice(1).toLowerCase();
	if (!lowlight.registered(language)) {
		return texts.map(text => [span(text)]);
	}

	const lines: Line[] = [[]];
	for (const {text, tones} of spansIn(lowlight.highlight(language, texts.map(text => text.length > longestLine ? '' : text).join('\n')).children, undefined)) {
		const [first, ...more] = text.split('\n').map(part => span(part, ...tones));
		lines.at(-1)!.push(first!);
		lines.push(...more.map(part => [part]));
	}

	return texts.map((text, index) => text.length > longestLine ? [span(text)] : lines[index] ?? []);
}

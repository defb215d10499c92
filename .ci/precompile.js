// Turns the bundle's ES modules into plain functions, since Node can keep the bytecode of those, and compiles them for loader.cjs.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import v8 from 'node:v8';
import {Script} from 'node:vm';
import {init, parse} from 'es-module-lexer';

/** `a as b,c` as pairs of names. */
const pairsIn = list => list.split(',').filter(Boolean).map(item => item.split(' as ')).map(([from, to = from]) => [from, to]);

function importEdit(code, {type, specifier, importStart: start, importEnd: end}) {
	if (type === 'import-meta') {
		return [start, end, '$$meta'];
	}

	if (type === 'dynamic') {
		return [start, start + 'import'.length, '$$load'];
	}

	const names = /^import(?:\{([^}]*)\}from)?"/u.exec(code.slice(start, end));
	if (!names) {
		throw new Error(`Cannot precompile: ${code.slice(start, end)}`);
	}

	return [start, end, `const{${pairsIn(names[1] ?? '').map(pair => pair.join(':')).join(',')}}=await $$load(${JSON.stringify(specifier)})`];
}

/** Exports become values, not live bindings. Esbuild's chunks import each other in one direction, and assign each export once. */
function asFunction(code) {
	let body = code;
	const [imports] = parse(code);
	for (const [start, end, text] of imports.map(found => importEdit(code, found)).toSorted((a, b) => b[0] - a[0])) {
		body = body.slice(0, start) + text + body.slice(end);
	}

	const ending = body.replace(/export\{([^}]*)\};\s*$/u, (_, list) => `return{${pairsIn(list).map(([local, name]) => `${name}:${local}`).join(',')}}`);
	// The loader reads Latin-1, which is quickest, and esbuild leaves regular expressions as they were written.
	const ascii = ending.replaceAll(/\P{ASCII}/gu, character => character.split('').map(unit => String.raw`\u${unit.codePointAt(0).toString(16).padStart(4, '0')}`).join('')); // eslint-disable-line unicorn/prefer-spread
	return `(async function($$load,require,$$meta){"use strict";const __filename=$$meta.filename;${ascii}\n})`;
}

/** V8 compiles a function when it is first called, and bytecode is accepted only under the flags that it was saved with. */
function bytecodeOf(code, name) {
	v8.setFlagsFromString('--no-lazy');
	const script = new Script(code, {filename: name});
	v8.setFlagsFromString('--lazy');
	return script.createCachedData();
}

/** Esbuild assigns the exports of such a module late, when another chunk would already have taken their values. */
function refuseRequiredModules({inputs}) {
	for (const [file, {imports}] of Object.entries(inputs)) {
		const required = imports.find(({kind, path: target}) => kind === 'require-call' && inputs[target]?.format === 'esm');
		if (required) {
			throw new Error(`Cannot precompile: ${file} requires the ES module ${required.path}.`);
		}
	}
}

export async function precompile({outputFiles, metafile}, outdir) {
	refuseRequiredModules(metafile);
	await init();
	fs.mkdirSync(outdir, {recursive: true});
	const index = {};
	const parts = [];
	let offset = 0;
	for (const {path: file, text} of outputFiles) {
		const code = asFunction(text.replace(/^#!.*\n/u, ''));
		const part = Buffer.concat([Buffer.from(code), bytecodeOf(code, path.basename(file))]);
		fs.writeFileSync(file, code);
		index[`./${path.basename(file)}`] = [offset, code.length, part.length];
		parts.push(part);
		offset += part.length;
	}

	const header = Buffer.from(`SIZE${JSON.stringify(index)}`);
	header.writeUInt32BE(header.length - 4);
	fs.writeFileSync(path.join(outdir, `bytecode-${process.version}-${process.platform}-${process.arch}`), Buffer.concat([header, ...parts]));
	fs.copyFileSync(path.join(import.meta.dirname, 'loader.cjs'), path.join(outdir, 'cli.js'));
	fs.chmodSync(path.join(outdir, 'cli.js'), 0o755);
	fs.writeFileSync(path.join(outdir, 'package.json'), '{"type": "commonjs"}\n');
}

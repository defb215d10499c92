#!/usr/bin/env node
// What `git-ait` runs. The whole bundle is read at once, so an upgrade cannot take code away from a run under way.
// eslint-disable-next-line import-x/no-unassigned-import, import-x/order -- It must run before the rest loads.
import './require-node.js';
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import {createRequire} from 'node:module';
import path from 'node:path';
import process from 'node:process';
import {Script} from 'node:vm';
import {codeCachePath, readCodeCache, saveCodeCache} from './code-cache.js';

/** The build fills this in. */
declare const BUNDLE_NAMES: {withScreens: string; plain: string};

type CommonJsModule = (require: NodeJS.Require, filename: string, dirname: string) => void;

const commandsWithScreens = new Set(['browse', 'blame']);

const command = process.argv[2] ?? 'browse';
const bundleName = commandsWithScreens.has(command) ? BUNDLE_NAMES.withScreens : BUNDLE_NAMES.plain;
const bundleFile = path.join(import.meta.dirname, bundleName);
const require = createRequire(bundleFile);

// Node 21 and 22.0 to 22.2 lack it, although 20.19 has it.
process.getBuiltinModule ??= require;

/** It is joined as bytes, since V8 would copy a joined string into its heap, for a tenth of a Node start. */
function readBundleAsFunction(): string {
	const head = Buffer.from('(function (require, __filename, __dirname) {');
	const tail = Buffer.from('\n})');
	// The build makes sure that the bundle is ASCII, which is quickest to read as Latin-1.
	return Buffer.concat([head, fs.readFileSync(bundleFile), tail]).toString('latin1');
}

function runWithCodeCache(): void {
	const cacheFile = codeCachePath(bundleName, command);
	const cachedData = cacheFile === undefined ? undefined : readCodeCache(cacheFile);
	const script = new Script(readBundleAsFunction(), {filename: bundleFile, cachedData});

	// V8 compiles a function when it is first called, so the cache is made once the command has done its work.
	if (cacheFile !== undefined && (cachedData === undefined || script.cachedDataRejected)) {
		process.once('exit', exitCode => {
			if (exitCode === 0) {
				saveCodeCache(cacheFile, script);
			}
		});
	}

	// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion -- It is the function written above.
	const runBundle = script.runInThisContext() as CommonJsModule;
	runBundle(require, bundleFile, import.meta.dirname);
}

/** Node applies a source map only to code that it loaded itself. */
function runWithSourceMap(): void {
	process.setSourceMapsEnabled(true);
	require(bundleFile);
}

if (process.env.AIT_DEBUG) {
	runWithSourceMap();
} else {
	runWithCodeCache();
}

// How esbuild turns the source into one script that Node can keep a code cache for.
import fs from 'node:fs';
import {isBuiltin} from 'node:module';
import path from 'node:path';
import process from 'node:process';
import {build} from 'esbuild';

export const root = path.resolve(import.meta.dirname, '..');
const standInFolder = path.join(import.meta.dirname, 'stand-ins');

/** Packages that are replaced in the bundle. Each file says why. */
const standIns = new Map([
	['@secretlint/profiler', 'secretlint-profiler.js'],
	['debug', 'debug.js'],
	['entities', 'entities.js'],
	['react-devtools-core', 'react-devtools-core.js'],
	['string-width', 'string-width.cjs'],
]);

/** Native addons cannot be bundled. Cosmiconfig needs TypeScript only for settings written as code, which we refuse. */
const externalPackages = new Set(['nodegit', '@lydell/node-pty', 'typescript']);

/** Few commands need the terminal emulator, and every start pays for a bundle's size. So it is a file of its own. */
export const emulator = {name: '@xterm/headless', file: 'emulator.cjs'};

/* eslint-disable require-unicode-regexp -- Esbuild hands its filters to Go, which has no `u` flag. */
const packageName = /^[@a-z]/;
const anyPath = /./;
const meowDependencies = /\/meow\/build\/dependencies\.js$/;
const tuiFile = /\/tui\//;
/* eslint-enable require-unicode-regexp */

const useStandIns = {
	name: 'use-stand-ins',
	setup(bundler) {
		bundler.onResolve({filter: packageName}, ({path: name, resolveDir}) => {
			const isReplaced = standIns.has(name) && resolveDir !== standInFolder;
			return isReplaced ? {path: path.join(standInFolder, standIns.get(name))} : undefined;
		});
	},
};

/** Node 24 prints a warning as soon as one of these is read from `fs`. */
const deprecatedExports = new Set(['F_OK', 'R_OK', 'W_OK', 'X_OK']);

/** As an ES module, since esbuild would copy a CommonJS module's exports anew for each file that imports it. */
function builtinAsModule(name) {
	const named = Object.keys(process.getBuiltinModule(name))
		.filter(key => !deprecatedExports.has(key))
		.map(key => `const _${key} = /* @__PURE__ */ (() => builtin.${key})(); export {_${key} as ${key}};`);
	return [`const builtin = require('${name}'); export default builtin;`, ...named].join('\n');
}

/**
Node 20 keeps a code cache for scripts only, but Ink has a top-level `await`, which esbuild accepts only when it writes
an ES module. So we ask for an ES module that imports nothing, which is a valid CommonJS script too: whatever stays
outside the bundle is loaded with `require`.
*/
export const requireExternals = {
	name: 'require-externals',
	setup(bundler) {
		bundler.onResolve({filter: packageName}, ({path: name, kind}) => {
			if (name === emulator.name && kind === 'dynamic-import') {
				return {path: `./${emulator.file}`, namespace: 'required'};
			}

			if (!isBuiltin(name) && !externalPackages.has(name)) {
				return undefined;
			}

			if (kind === 'require-call') {
				return {path: name, external: true};
			}

			// An `import()` keeps every export of its module, and reading all of `fs` would slow each start.
			return {path: name, namespace: isBuiltin(name) && kind !== 'dynamic-import' ? 'builtin' : 'required'};
		});
		bundler.onResolve({filter: anyPath, namespace: 'required'}, ({path: name}) => ({path: name, external: true}));
		bundler.onLoad({filter: anyPath, namespace: 'builtin'}, ({path: name}) => ({contents: builtinAsModule(name)}));
		bundler.onLoad({filter: anyPath, namespace: 'required'}, ({path: name}) => ({
			contents: `module.exports = require('${name}');`,
		}));
	},
};

/**
Meow ships with normalize-package-data inside it, so no stand-in can take that one's place. It loads it at once, for a
third of a Node start, and uses it only in its `pkg` getter. This one-line patch loads it there instead.
*/
const patchMeow = {
	name: 'patch-meow',
	setup(bundler) {
		bundler.onLoad({filter: meowDependencies}, ({path: file}) => {
			const source = fs.readFileSync(file, 'utf8');
			const eager = 'var normalizeExports = requireNormalize();';
			const lazy = 'var normalizeExports = data => requireNormalize()(data);';
			return source.includes(eager)
				? {contents: source.replace(eager, lazy)}
				: {errors: [{text: 'Meow has changed. See whether it still needs the patch in .ci/bundle.js.'}]};
		});
	},
};

/** Ink, React and the highlighter are a third of the code, and every start pays for a bundle's size. */
export const leaveOutScreens = {
	name: 'leave-out-screens',
	setup(bundler) {
		bundler.onResolve({filter: tuiFile}, ({path: name}) => ({path: name, namespace: 'left-out'}));
		bundler.onLoad({filter: anyPath, namespace: 'left-out'}, () => ({
			contents: 'throw new Error("A command that shows a screen must be listed in source/cli/start.ts.");',
		}));
	},
};

const scriptPreamble = `'use strict';
const importMeta = {url: require('node:url').pathToFileURL(__filename).href, filename: __filename, dirname: __dirname};`;

/** Bundles an entry point of `source/` as a CommonJS script. */
export const bundle = async ({plugins = [], ...options}) => build({
	absWorkingDir: root,
	bundle: true,
	format: 'esm',
	outExtension: {'.js': '.cjs'},
	platform: 'node',
	target: 'node20.19',
	banner: {js: scriptPreamble},
	define: {
		'import.meta': 'importMeta',
		'process.env.NODE_ENV': '"production"',
		// Ink's layout engine would fetch its own data URL, and so load Node's whole HTTP client. We never use the network.
		fetch: 'undefined',
	},
	loader: {'.sh': 'text', '.css': 'text'},
	plugins: [useStandIns, requireExternals, patchMeow, ...plugins],
	logLevel: 'warning',
	...options,
});

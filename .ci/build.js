// Bundles the CLI into `distribution/`, split so that each command loads only what it uses, with its man page and licences.
// With `--docs` it also rewrites docs/commands.md.
import fs from 'node:fs';
import {isBuiltin} from 'node:module';
import path from 'node:path';
import process from 'node:process';
import {pathToFileURL} from 'node:url';
import {build} from 'esbuild';
import {bundledLicences} from './licences.js';
import {commandsPage, manPage} from './manual.js';
import {precompile} from './precompile.js';

const root = path.resolve(import.meta.dirname, '..');
const outdir = path.resolve(root, 'distribution');

/** Modules that are replaced in the bundle, with what stands in for each. */
const standIns = new Map([
	// It keeps a mark for every rule on every scan, in a list that it searches, and never frees them.
	['@secretlint/profiler', 'export const secretLintProfiler = {mark() {}};'],
	// With DEBUG set, secretlint would print what it scans.
	['debug', 'export default () => () => {};'],
	// Ink loads it only when DEV is set.
	['react-devtools-core', 'export default {initialize() {}, connectToDevTools() {}};'],
]);

// Esbuild hands these filters to Go, which knows no `u` flag.
/* eslint-disable require-unicode-regexp */
/** Loading string-width builds Unicode tables, for half as long as Node takes to start. Wrapped, it waits for text that needs them. */
function lazyStringWidth(source) {
	const imports = /^import .*$/gmu;
	return [
		...source.match(imports),
		`function load() {${source.replaceAll(imports, '').replace('export default function', 'return function')}}`,
		'let measure;',
		'export default (text, options) => {',
		String.raw`const plain = text.includes('\u001B') ? text.replaceAll(/\u001B\[[\d;]*m/g, '') : text;`,
		'return /^[ -~·–…←-↓─-▟■◆○●✓✗]*$/.test(plain) ? plain.length : (measure ??= load())(text, options);',
		'};',
	].join('\n');
}

const replaceModules = {
	name: 'replace-modules',
	setup(bundler) {
		bundler.onResolve({filter: /^[@a-z]/}, ({path: name, kind}) => {
			// Importing a builtin as an ES module evaluates all its lazy getters, which loads much of Node.
			const isEagerBuiltin = isBuiltin(name) && kind === 'import-statement';
			return isEagerBuiltin || standIns.has(name) ? {path: name, namespace: 'replaced'} : undefined;
		});
		bundler.onLoad({filter: /string-width\/index\.js$/}, ({path: file}) => ({contents: lazyStringWidth(fs.readFileSync(file, 'utf8'))}));
		bundler.onLoad({filter: /./, namespace: 'replaced'}, async ({path: name}) => {
			if (standIns.has(name)) {
				return {contents: standIns.get(name)};
			}

			const names = Object.keys(await import(name)).filter(key => key !== 'default');
			// It is slow to load, and looking at history needs none of it. Only its functions are used.
			if (name === 'node:crypto') {
				const functions = ['createHash', 'randomBytes', 'randomUUID'];
				const exports = functions.map(key => `export const ${key} = (...values) => process.getBuiltinModule('${name}').${key}(...values);`);
				return {contents: [...exports, `export default {${functions.join(', ')}};`].join('\n')};
			}

			const exports = names.map(key => `export const ${key} = /* @__PURE__ */ pick('${key}');`);
			return {contents: [`const builtin = /* @__PURE__ */ process.getBuiltinModule('${name}');`, 'const pick = key => builtin[key];', 'export default builtin;', ...exports].join('\n')};
		});
	},
};

/* eslint-enable require-unicode-regexp */

const options = {
	absWorkingDir: root,
	bundle: true,
	splitting: true,
	format: 'esm',
	platform: 'node',
	target: 'node20.19',
	// Native addons stay outside. Cosmiconfig needs TypeScript only for settings written as code, which we never load.
	external: ['nodegit', '@lydell/node-pty', 'typescript'],
	// Ink's layout engine would fetch its own data URL, and so load Node's whole HTTP client. Nothing of ours uses the network.
	define: {'process.env.NODE_ENV': '"production"', fetch: 'undefined'},
	loader: {'.sh': 'text', '.css': 'text'},
	plugins: [replaceModules],
	logLevel: 'warning',
};

/** The commands' help, read from a passing bundle of their definitions, since Node cannot load the source as it is. */
async function readDefinitions() {
	const folder = path.join(outdir, 'definitions');
	await build({
		...options,
		entryPoints: ['source/cli/help.ts', 'source/commands/command.ts'],
		entryNames: '[name]',
		outdir: folder,
		outExtension: {'.js': '.mjs'},
		// Bundled CommonJS packages expect these.
		banner: {js: 'const require = process.getBuiltinModule("module").createRequire(import.meta.url), __filename = import.meta.filename;'},
	});
	try {
		const load = async file => import(pathToFileURL(path.join(folder, file)));
		const {tagline, loadGroups, describeFlags, paragraphsOf} = await load('help.mjs');
		const {commonFlags} = await load('command.mjs');
		const groups = await loadGroups();
		return {
			version: JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8')).version,
			tagline,
			commonFlags: describeFlags(commonFlags),
			groups: groups.map(({title, commands}) => ({title, commands: commands.map(({name, command}) => ({...command, name, paragraphs: paragraphsOf(command), flags: describeFlags(command.flags)}))})),
		};
	} finally {
		fs.rmSync(folder, {recursive: true});
	}
}

fs.rmSync(outdir, {recursive: true, force: true});

const {metafile, outputFiles} = await build({
	...options, entryPoints: {main: 'source/cli/main.ts'}, outdir, minify: true, legalComments: 'none', metafile: true, write: false,
});
await precompile({outputFiles, metafile}, outdir);
fs.writeFileSync(path.join(outdir, 'licences.txt'), bundledLicences(root, metafile));

const definitions = await readDefinitions();
fs.writeFileSync(path.join(outdir, 'git-ait.1'), manPage(definitions));
if (process.argv.includes('--docs')) {
	fs.writeFileSync(path.join(root, 'docs', 'commands.md'), commandsPage(definitions));
}

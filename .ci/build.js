// Builds `distribution/`: two bundles with source maps, the script that starts one, the terminal emulator, the man page
// and the licences. With `--docs` it also rewrites docs/commands.md.
import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {build} from 'esbuild';
import {
	bundle, emulator, leaveOutScreens, requireExternals, root,
} from './bundle.js';
import {bundledLicences} from './licences.js';
import {commandsPage, manPage} from './manual.js';

const outdir = path.join(root, 'distribution');
const write = (name, text) => fs.writeFileSync(path.join(outdir, name), text);

/**
One character beyond ASCII makes V8 hold the whole bundle in two bytes a character, which slows every start.
Esbuild escapes such characters everywhere but in regular expressions and tagged templates.
*/
function verifyAscii(name) {
	const text = fs.readFileSync(path.join(outdir, name), 'utf8');
	const index = text.search(/\P{ASCII}/u);
	if (index !== -1) {
		throw new Error(`Write this character as an escape in the source: ${text.slice(index - 40, index + 20)}`);
	}
}

/** A bundle is named after its content, so a code cache of one build is never used for another. */
async function buildBundle(label, options) {
	const {metafile} = await bundle({
		...options,
		entryPoints: ['source/cli/main.ts'],
		entryNames: `${label}-[hash]`,
		outdir,
		minify: true,
		legalComments: 'none',
		sourcemap: true,
		sourcesContent: false,
		metafile: true,
	});
	const name = path.basename(Object.keys(metafile.outputs).find(file => file.endsWith('.cjs')));
	verifyAscii(name);
	return {name, metafile};
}

/** It is CommonJS, since starting Node's loader of ES modules takes longer than all the rest of it. */
async function buildStarter(bundleNames) {
	await build({
		absWorkingDir: root,
		entryPoints: ['source/cli/start.ts'],
		outfile: path.join(outdir, 'cli.js'),
		bundle: true,
		format: 'cjs',
		platform: 'node',
		// An old Node has to parse the whole file before it can be told that it is too old.
		target: 'es2017',
		define: {BUNDLE_NAMES: JSON.stringify(bundleNames), 'import.meta.dirname': '__dirname'},
		plugins: [requireExternals],
		logLevel: 'warning',
	});
	write('package.json', '{"type": "commonjs"}\n');
}

const buildEmulator = async () => build({
	absWorkingDir: root,
	entryPoints: [emulator.name],
	outfile: path.join(outdir, emulator.file),
	bundle: true,
	format: 'cjs',
	platform: 'node',
	minify: true,
	metafile: true,
	logLevel: 'warning',
});

/** Node cannot load the source as it is, so the commands' help is printed by a bundle of its own. */
async function readManual() {
	const contents = 'import("./source/cli/manual.ts").then(m => m.loadManual()).then(JSON.stringify).then(console.log)';
	const {outputFiles} = await bundle({stdin: {contents, resolveDir: root}, write: false});
	return JSON.parse(execFileSync(process.execPath, ['--input-type=commonjs'], {input: outputFiles[0].contents}));
}

fs.rmSync(outdir, {recursive: true, force: true});
const withScreens = await buildBundle('screens');
const plain = await buildBundle('plain', {plugins: [leaveOutScreens]});
await buildStarter({withScreens: withScreens.name, plain: plain.name});
const {metafile: {outputs}} = await buildEmulator();
write('licences.txt', bundledLicences(root, {outputs: {...withScreens.metafile.outputs, ...outputs}}));

const manual = await readManual();
write('git-ait.1', manPage(manual));
write('commands.md', commandsPage(manual));
if (process.argv.includes('--docs')) {
	fs.copyFileSync(path.join(outdir, 'commands.md'), path.join(root, 'docs', 'commands.md'));
}

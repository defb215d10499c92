// Builds `distribution/`: the bundle with its source map, the script that starts it, the man page and the licences.
// With `--docs` it also rewrites docs/commands.md.
import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {build} from 'esbuild';
import {bundle, root} from './bundle.js';
import {bundledLicences} from './licences.js';
import {commandsPage, manPage} from './manual.js';

const outdir = path.join(root, 'distribution');
const write = (name, text) => fs.writeFileSync(path.join(outdir, name), text);

/** The bundle is named after its content, so a code cache of one build is never used for another. */
async function buildBundle() {
	const {metafile} = await bundle({
		entryPoints: ['source/cli/main.ts'],
		entryNames: '[name]-[hash]',
		outdir,
		minify: true,
		legalComments: 'none',
		sourcemap: true,
		sourcesContent: false,
		metafile: true,
	});
	write('licences.txt', bundledLicences(root, metafile));
	return path.basename(Object.keys(metafile.outputs).find(file => file.endsWith('.cjs')));
}

/** It is CommonJS, since starting Node's loader of ES modules takes longer than all the rest of it. */
async function buildStarter(bundleName) {
	await build({
		absWorkingDir: root,
		entryPoints: ['source/cli/start.ts'],
		outfile: path.join(outdir, 'cli.js'),
		bundle: true,
		format: 'cjs',
		platform: 'node',
		define: {BUNDLE_NAME: JSON.stringify(bundleName), 'import.meta.dirname': '__dirname'},
		logLevel: 'warning',
	});
	write('package.json', '{"type": "commonjs"}\n');
}

/** Node cannot load the source as it is, so the commands' help is printed by a bundle of its own. */
async function readManual() {
	const contents = 'import("./source/cli/manual.ts").then(m => m.loadManual()).then(JSON.stringify).then(console.log)';
	const {outputFiles} = await bundle({stdin: {contents, resolveDir: root}, write: false});
	return JSON.parse(execFileSync(process.execPath, ['--input-type=commonjs'], {input: outputFiles[0].contents}));
}

fs.rmSync(outdir, {recursive: true, force: true});
await buildStarter(await buildBundle());

const manual = await readManual();
write('git-ait.1', manPage(manual));
write('commands.md', commandsPage(manual));
if (process.argv.includes('--docs')) {
	fs.copyFileSync(path.join(outdir, 'commands.md'), path.join(root, 'docs', 'commands.md'));
}

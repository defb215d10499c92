// `npm run test:newest`: runs the main stories on a new git, with reftable, and on a new Node.
// Micromamba fetches both from conda-forge, once. Arguments go to ava, and files among them replace the stories.
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';

const root = path.resolve(import.meta.dirname, '..');

/** `test/versions.newest.js` checks that the tests really run on these. */
const packages = ['git=2.56', 'nodejs=24'];

/** Tests that need nodegit are left out, since it is compiled for the usual Node. */
const stories = [
	'test/**/*.newest.js',
	'test/attempts/{capture,checkpoints,cleanup,discard,rebase,recovery,resume,run,run-terminal,shared-state,undo,unwrapped}.js',
	'test/attempts/landing/{apply,commit,dirty,hooks,hooks.slow,journal,own-change,promote}.js',
	'test/commands/json-shapes.js',
	'test/fleet/race.js',
	'test/git/{notes,refs}.js',
	'test/provenance/{blame,relink,why}.js',
	'test/setup/init.js',
	'test/sharing/{forget,sync}.js',
	'test/store/format-1.js',
];

const cacheHome = process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache');
const prefix = path.join(cacheHome, 'git-ait', packages.join('-').replaceAll('=', ''));

/** Returns whether the programs are there. */
function install() {
	// Written last, so that an install that was cut short is done again.
	const receipt = path.join(prefix, '.installed');
	if (fs.existsSync(receipt)) {
		return true;
	}

	console.error(`Installing ${packages.join(' and ')} from conda-forge in ${prefix}…`);
	fs.rmSync(prefix, {recursive: true, force: true});
	const flags = ['--yes', '--quiet', '--prefix', prefix, '--override-channels', '--channel', 'conda-forge'];
	const {status, error} = spawnSync('micromamba', ['create', ...flags, ...packages], {stdio: ['ignore', process.stderr, process.stderr]});
	if (status !== 0) {
		console.error(error?.code === 'ENOENT' ? 'This suite needs micromamba, which is not on PATH.' : 'Could not install them; the reason is above.');
		return false;
	}

	fs.writeFileSync(receipt, '');
	return true;
}

function runTests(given) {
	const bin = path.join(prefix, 'bin');
	const env = {
		...process.env,
		PATH: [bin, process.env.PATH].join(path.delimiter),
		AIT_TEST_REF_FORMAT: 'reftable',
		NODE_EXTRA_CA_CERTS: undefined,
	};
	const files = given.some(word => word.startsWith('test/')) ? [] : stories;
	const ava = [path.join(root, 'node_modules/.bin/ava'), ...files, ...given];
	return spawnSync(path.join(bin, 'node'), ava, {cwd: root, env, stdio: 'inherit'}).status ?? 1;
}

process.exitCode = install() ? runTests(process.argv.slice(2)) : 1;

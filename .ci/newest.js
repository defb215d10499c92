// `npm run test:newest`: runs the main stories on a new git, with reftable, and on a new Node.
// Micromamba fetches both from conda-forge, once. Arguments go to ava, and files among them replace the stories.
import {spawnSync} from 'node:child_process';
import path from 'node:path';
import process from 'node:process';
import {installFromConda} from './conda.js';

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

function runTests(bin, given) {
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

const bin = installFromConda(packages);
process.exitCode = bin ? runTests(bin, process.argv.slice(2)) : 1;

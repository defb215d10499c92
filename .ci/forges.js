// `npm run test:forges`: runs the tests that need gitea, tea and glab, where there is no network but loopback.
// Arguments go to ava.
import {spawnSync} from 'node:child_process';
import path from 'node:path';
import process from 'node:process';
import {installFromConda} from './conda.js';
import {
	env, fail, isolation, requireNamespace,
} from './isolation.js';

const root = path.resolve(import.meta.dirname, '..');

requireNamespace();
const bin = installFromConda(['gitea=1.25', 'tea=0.12', 'glab=1.91']) ?? fail('No test was run.');
const ava = [path.join(root, 'node_modules/.bin/ava'), '--config', '.ci/forge-tests.js', ...process.argv.slice(2)];
const {status} = spawnSync('unshare', [...isolation, ...ava], {cwd: root, stdio: 'inherit', env: {...env, FORGE_PROGRAMS: bin}});
process.exitCode = status ?? 1;

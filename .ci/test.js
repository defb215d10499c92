// `npm test`: runs ava with the type check and the lint beside it, and fails if any of them does.
// Arguments go to ava: `npm test -- test/attempts/undo.js` runs that file alone.
import {Buffer} from 'node:buffer';
import {spawn} from 'node:child_process';
import {once} from 'node:events';
import path from 'node:path';
import process from 'node:process';

const root = path.resolve(import.meta.dirname, '..');

/** The files that `test:slow`, `test:break` and `test:newest` do not run. */
const everydayTests = 'test/**/!(*.slow|*.break|*.newest).js';

async function runTests(arguments_) {
	// With extra certificates, Node takes a tenth of a second more to start each test file. None of them uses the network.
	const env = {...process.env, NODE_EXTRA_CA_CERTS: undefined};
	const ava = spawn(path.join(root, 'node_modules/.bin/ava'), arguments_, {cwd: root, env, stdio: 'inherit'});
	const [exitCode] = await once(ava, 'close');
	return {passed: exitCode === 0};
}

/** Its output is held back, so that it does not land among the tests' lines. */
async function runLint() {
	const lint = spawn('npm', ['run', '--silent', 'lint'], {cwd: root, stdio: ['ignore', 'pipe', 'pipe']});
	const chunks = [];
	for (const stream of [lint.stdout, lint.stderr]) {
		stream.on('data', chunk => chunks.push(chunk));
	}

	const [exitCode] = await once(lint, 'close');
	return {passed: exitCode === 0, output: Buffer.concat(chunks)};
}

const given = process.argv.slice(2);
const namesFiles = given.some(word => /^(?:\.\/)?test(?:\/|$)/u.test(word) || word.startsWith(root));
const [tests, lint] = await Promise.all([runTests(namesFiles ? given : [everydayTests, ...given]), runLint()]);

process.stdout.write(lint.output);
console.log(`\nTests ${tests.passed ? 'passed' : 'FAILED'}. Type check and lint ${lint.passed ? 'passed' : 'FAILED'}.`);
process.exitCode = tests.passed && lint.passed ? 0 : 1;

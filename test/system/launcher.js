import test from 'ava';
import fc from 'fast-check';
import {runJob} from '../../source/system/process/launcher.js';
import {createSandbox} from '../helpers/sandbox.js';

const run = async (command, job) => runJob({
	command, directory: '/', environment: {}, maxBytes: 1_000_000, ...job,
});

test('any bytes, arguments and variables reach the program and come back unchanged', async t => {
	const word = fc.oneof(fc.string({unit: 'grapheme'}), fc.constantFrom('\'', '$(exit)', '\n}', '\\', '-n', '%s'));
	await fc.assert(fc.asyncProperty(fc.uint8Array({maxLength: 600, size: 'max'}), word, word, async (input, argument, value) => {
		const {stdout, stderr, exitCode} = await run(['sh', '-c', 'cat; printf %s "$0$VALUE$HOME" >&2; exit 3', argument], {input, environment: {VALUE: value, HOME: undefined}});
		t.deepEqual([[...stdout], stderr, exitCode], [[...input], argument + value, 3]);
	}), {seed: 1, numRuns: 60});
});

test('a job that is missing, endless or slow holds up no other', async t => {
	t.like(await run(['no-such-program']), {exitCode: 127});
	t.like(await run(['true'], {directory: '/no/such/folder'}), {exitCode: 127});
	t.like(await run(['yes']), {isTruncated: true, stdout: {length: 1_000_000}});
	const {root} = createSandbox(t);
	const waiting = Array.from({length: 3}, async () => run(['sh', '-c', 'until [ -e go ]; do sleep 0.05; done'], {directory: root}));
	const results = await Promise.all([...waiting, run(['touch', 'go'], {directory: root})]);
	t.deepEqual(results.map(({exitCode}) => exitCode), [0, 0, 0, 0]);
});

import test from 'ava';
import fc from 'fast-check';
import {parseArguments} from '../../source/cli/arguments.js';
import {createdLine, plantRecord, recordId} from '../helpers/records.js';
import {createRepository, createSandbox} from '../helpers/sandbox.js';

async function refuses(t, folder, arguments_, [exitCode, message]) {
	const result = await folder.ait(...arguments_);
	t.like(result, {exitCode, stdout: ''}, arguments_.join(' '));
	t.regex(result.stderr, /^git ait: .+\n$/u);
	t.regex(result.stderr, message);
}

test('a place where nothing can run gets one clear line', async t => {
	const folder = createSandbox(t);
	await folder.sh('git init -q empty; git init -q --bare bare');
	await Promise.all([
		refuses(t, folder, ['list'], [1, /Not in a git repository/u]),
		refuses(t, folder.at('empty'), ['run', '--', 'true'], [1, /no commits yet/u]),
		refuses(t, folder.at('empty'), ['why'], [1, /no commits yet/u]),
		refuses(t, folder.at('empty'), ['show'], [1, /no attempts yet/u]),
		refuses(t, folder.at('bare'), ['run', '--', 'true'], [1, /bare repository/u]),
		refuses(t, folder.at('empty/.git'), ['list'], [1, /inside the git folder/u]),
	]);
	await t.throwsAsync(folder.sh('mkdir gone; cd gone; rmdir ../gone; git-ait list'), {message: /current folder no longer exists/u});
});

test('a mistake on the command line gets one clear line, and makes no attempt', async t => {
	const repo = await createRepository(t);
	await Promise.all(['1abcd', '2abcd'].map(async ending => plantRecord(repo, recordId(ending), [createdLine()])));
	const before = await repo.refs('refs');
	await Promise.all([
		[['run', '--', 'no-such-agent'], 127, /Command not found: no-such-agent/u],
		[['run', '--', 'echo hi'], 127, /use sh -c/u],
		[['run', '--', './a'], 126, /Not an executable file/u],
		[['run'], 2, /No command to run/u],
		[['run', '--base=--all', 'true'], 1, /"--all" is not a commit/u],
		[['run', '--intent', '--', 'true'], 2, /--intent needs a value/u],
		[['run', '--intnet', 'x', 'true'], 2, /did you mean --intent\?/u],
		[['lsit'], 2, /did you mean git ait list\?/u],
		[['constructor'], 2, /Unknown command/u],
		[['list', '--limit', '-1'], 2, /whole number/u],
		[['list', '--format', 'xml'], 2, /text, json or jsonl/u],
		[['list', '--json=no'], 2, /takes no value/u],
		[['show', 'zzzz'], 1, /No attempt has an id that ends in "zzzz"/u],
		[['show', 'abcd'], 1, /ambiguous; it could be 0002abcd, 0001abcd/u],
		[['show', 'cd'], 2, /too short/u],
		[['show', 'latest'], 1, /No attempt was started in this clone/u],
		[['logs', 'a', 'b\nc'], 2, /Unexpected "b c"/u],
		[['diff', '1abcd', '1..2', '3'], 2, /two checkpoints at most/u],
		[['why', 'HEAD^{tree}'], 1, /not a commit/u],
	].map(async ([arguments_, ...expected]) => refuses(t, repo, arguments_, expected)));
	t.deepEqual(await repo.refs('refs'), before);
	t.false(repo.has('.ait'));
});

test('a script whose interpreter is missing is named', async t => {
	const repo = await createRepository(t);
	repo.write({agent: '#!/no/such/shell\n'}, {mode: 0o755});
	const {exitCode, stderr} = await repo.ait('run', './agent');
	t.is(exitCode, 126);
	t.regex(stderr, /Could not start .*agent: it, or the interpreter on its #! line, was not found/u);
});

const command = {usage: '', rest: 'command', flags: {intent: {value: 'T', short: 'm'}, check: {value: 'C', repeats: true}, dirty: {short: 'd'}}};
const word = fc.oneof(fc.string(), fc.constantFrom('--', '-', '-m', '-dm', '-dh', '--intent', '--json', '--check=', '--__proto__', '--toString', '--=', 'x'));

test('values and the command reach it untouched, whatever they look like', t => {
	fc.assert(fc.property(word, fc.array(word), fc.array(word), fc.constantFrom(['--'], ['agent']), (...[intent, checks, rest, start]) => {
		const parsed = parseArguments('run', command, ['-dm', 'replaced', `--intent=${intent}`, ...checks.map(check => `--check=${check}`), ...start, ...rest]);
		t.deepEqual([parsed.flags.intent, parsed.flags.check, parsed.flags.dirty, parsed.flags.json], [intent, checks, true, false]);
		t.deepEqual(parsed.rest, [...start.filter(first => first !== '--'), ...rest]);
	}), {seed: 1, numRuns: 500});
});

test('any arguments are either parsed or refused as wrong usage, in one line', t => {
	t.notThrows(() => fc.assert(fc.property(fc.array(word), words => {
		try {
			const {rest} = parseArguments('run', command, words);
			return rest.every((value, index) => value === words.at(index - rest.length));
		} catch (error) {
			return error.exitCode === 2 && !error.message.includes('\n');
		}
	}), {seed: 1, numRuns: 2000}));
});

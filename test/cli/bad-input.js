import test from 'ava';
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

import fs from 'node:fs';
import test from 'ava';
import {
	Conversation, personsFile, promptsOf, repositoryInPlace,
} from '../../helpers/conversation.js';
import {createRepository} from '../../helpers/sandbox.js';

test('each line has its own prompt, uncommitted or in any number of commits, beside a person and another agent', async t => {
	const repo = await repositoryInPlace(t);
	const [one, two] = [new Conversation(repo), new Conversation(repo)];
	await one.append('Add a login', 'a.js', 'function login() {\n\treturn check(user);\n}\n');
	await repo.sh(String.raw`printf 'function mine() {\n\treturn 3;\n}\n' >>a.js`);
	await two.append('Add a logout', 'a.js', 'function logout() {\n\treturn forget(user);\n}\n');
	await one.prompt('Check the token too');
	await one.edit('a.js', 'check(user)', 'check(user, token)');
	await one.write('new.js', 'export const fresh = true;\n');
	one.answer('It checks both.');
	const expected = [null, null, 'Add a login', 'Check the token too', 'Add a login', null, null, null, 'Add a logout', 'Add a logout', 'Add a logout'];

	t.deepEqual(await promptsOf(repo, 'a.js'), expected);
	t.like(await repo.json('why', 'new.js:1'), {commit: null, turn: 2, prompt: 'Check the token too'});
	await repo.sh('cp a.js ../all; head -n 5 ../all >a.js; git commit -qam Some; cp ../all a.js; git add -A; git commit -qm Rest');
	t.deepEqual(await promptsOf(repo, 'a.js'), expected);
	t.regex(await repo.git('ait', 'why', 'a.js:4'), /came from turn 2 of attempt \w+ \(applied\)\n +Prompt +Check the token too\n +Answer +It checks both\.\n/u);
	t.regex(await repo.git('ait', 'why', 'a.js:7'), /No recorded attempt wrote this line/u);

	const [second, first] = await repo.json('list');
	t.like(first, {
		unwrapped: true, workspace: null, conversationId: one.id, prompts: ['Add a login', 'Check the token too'], usage: {outputTokens: 5}, status: 'applied',
	});
	t.regex(await repo.git('ait', 'diff', second.id), /^ const alsoPerson = 2;\n\+function logout\(\) \{\n\+\treturn forget\(user\);\n\+\}$/mu);
	t.like(await repo.json('logs', first.id), {turns: [{turn: 1, files: ['a.js']}, {turn: 2, files: ['a.js', 'new.js']}]});
	t.like(await repo.ait('show', 'latest'), {exitCode: 1});
	t.is(await repo.sh('git for-each-ref refs/ait refs/notes refs/ait-transcripts'), '');
});

test('an agent that commits is named for the commit, and gets none of a person\'s lines by it', async t => {
	const repo = await repositoryInPlace(t);
	const agent = new Conversation(repo);
	await repo.sh('echo "const mine = 3;" >>a.js');
	await agent.prompt('Implement the following plan:\n\n# Commit my work\n\nSteps.');
	await agent.run('git commit -qam Mine');
	agent.answer();

	t.like(await repo.json('why', 'HEAD'), {attempts: [{intent: {title: 'Commit my work'}, commits: [await repo.head()]}]});
	t.deepEqual(await promptsOf(repo, 'a.js'), [null, null, null]);
	await repo.sh('echo other >b; git add b; git commit -qm "No transcript"', {env: {CODEX_THREAD_ID: 'thread-1'}});
	t.like(await repo.json('why'), {attempts: [{agent: 'codex', intent: {title: 'No transcript'}, prompt: null}]});
});

test('a push shares only the turns behind pushed lines, and the one before a bare yes', async t => {
	const repo = await repositoryInPlace(t);
	const origin = await repo.withOrigin();
	const agent = new Conversation(repo);
	await agent.prompt('PRIVATE: is my boss right?');
	agent.answer('PRIVATE answer');
	await agent.prompt('Should we cache the lookups?');
	agent.answer('I would.');
	await agent.append('Yes, do it!', 'a.js', 'const cache = new Map();\n');
	await repo.sh('echo "const mine = 3;" >>a.js; git commit -qam Cache');
	await repo.json('push');
	t.is(await repo.sh('git for-each-ref refs/ait refs/notes'), '');

	await repo.git('push', '-q');
	await agent.append('LATER: add a limit', 'a.js', 'const limit = 100;\n');
	await repo.git('commit', '-qam', 'Limit');
	t.regex(await repo.git('ait', 'push', '--dry-run'), /Yes, do it/u);
	t.is(await repo.sh('git for-each-ref refs/ait refs/notes'), '');
	await repo.sh('git ait push --transcripts; git push -q origin "refs/ait/*" refs/notes/ait');
	t.notRegex(await origin.allObjects(), /PRIVATE|LATER/u);

	t.notRegex(await repo.sh('git ait graph --html; git ait export --format agent-trace'), /PRIVATE/u);

	const colleague = await repo.colleague();
	await colleague.json('fetch');
	t.like(await colleague.json('why', 'a.js:3'), {turn: 3, prompt: 'Yes, do it!', previousPrompt: 'Should we cache the lookups?'});
	t.regex(await colleague.sh('git ait diff "$(git ait list --json | grep -m1 -oE "[0-9a-z]{26}")"'), /\n\+const cache = new Map\(\);$/u);

	await repo.sh('git push -q; git ait push');
	await colleague.sh('git pull -q; git ait fetch');
	t.deepEqual(await promptsOf(colleague, 'a.js'), [null, null, 'Yes, do it!', null, 'LATER: add a limit']);
	t.like(await repo.json('push'), {sent: []});
	t.notRegex(await origin.allObjects(), /PRIVATE/u);
});

test('conversations in worktrees count, even after they are removed, and those in other repositories do not', async t => {
	const repo = await repositoryInPlace(t);
	await repo.sh('git worktree add -q .claude/worktrees/w -b own; git worktree add -q ../side -b side; git init -q nested; git init -q ../repo-two');
	await new Conversation(repo.at('.claude/worktrees/w')).append('In its own', 'own.js', 'const own = 1;\n');
	await new Conversation(repo.at('../side')).append('Beside', 'side.js', 'const side = 1;\n');
	await new Conversation(repo.at('nested')).append('Nested', 'x.js', 'const x = 1;\n');
	await new Conversation(repo.at('../repo-two')).append('Neighbour', 'x.js', 'const x = 1;\n');
	await repo.sh('for w in .claude/worktrees/w ../side; do git -C $w add -A; git -C $w commit -qm Work; git worktree remove $w; done; git merge -q --no-edit own side');

	const attempts = await repo.json('list');
	t.deepEqual(attempts.map(({prompt}) => prompt).toSorted(), ['Beside', 'In its own']);
	t.deepEqual([await promptsOf(repo, 'own.js'), await promptsOf(repo, 'side.js')], [['In its own'], ['Beside']]);
});

test('nothing is read before init or with ait.inPlace off, and a repair does not begin it', async t => {
	const repo = await repositoryInPlace(t);
	await repo.sh('rm .git/ait-in-place; git ait repair');
	await new Conversation(repo).append('Before', 'a.js', 'const before = 1;\n');
	t.deepEqual(await repo.json('list'), []);
	t.regex(await repo.git('ait', 'init'), /Reads +the transcripts.*\n +Shares +.*only the turns/u);

	await repo.git('config', 'ait.inPlace', 'false');
	const agent = new Conversation(repo);
	await agent.append('While off', 'a.js', 'const off = 1;\n');
	await agent.run('git commit -qam Off');
	t.deepEqual(await repo.json('list'), []);
});

test('a transcript is read on from where it was left, in the middle of a line or of a tool call', async t => {
	const repo = await repositoryInPlace(t);
	const agent = new Conversation(repo);
	await agent.append('First', 'a.js', 'const first = 1;\n');
	await agent.prompt('Second');
	await agent.edit('a.js', 'alsoPerson = 2', 'changed = 2', {hasDetails: false});
	agent.answer();
	const whole = fs.readFileSync(agent.file, 'utf8');
	for (const end of [0.3, 0.65, 0.75, 0.85]) {
		fs.writeFileSync(agent.file, whole.slice(0, whole.length * end));
		await repo.json('list');
	}

	// What has been read is not looked at again.
	fs.writeFileSync(agent.file, whole.replace('First', 'Other'));
	t.like(await repo.json('list'), [{prompts: ['First', 'Second'], toolCalls: 2, usage: {inputTokens: 400}}]);
	await repo.sh('rm -r .git/ait');
	t.deepEqual(await promptsOf(repo, 'a.js'), [null, 'Second', 'First']);
});

test('a damaged transcript costs only itself, and doctor names it', async t => {
	const repo = await repositoryInPlace(t);
	const damaged = new Conversation(repo);
	fs.writeFileSync(damaged.file, '\0\u0001 not JSON\n{"what": "is this"}\n');
	await new Conversation(repo).append('Sound', 'a.js', 'const sound = 1;\n');

	t.like(await repo.json('list'), [{prompt: 'Sound'}]);
	const {stdout} = await repo.ait('doctor');
	t.true(stdout.replaceAll(/\s/gu, '').includes(damaged.file));
});

test('deciding and forgetting never touch the checkout, and an ignored file is not stored', async t => {
	const repo = await repositoryInPlace(t);
	const agent = new Conversation(repo);
	await agent.append('Edit', 'a.js', 'const edited = 1;\n');
	await agent.append('Set it', '.env', 'COLOUR=marmalade\n');
	const before = await repo.state();
	const [{id, files}] = await repo.json('list');
	t.deepEqual(files.map(({path}) => path), ['a.js']);
	t.notRegex(await repo.allObjects(), /marmalade/u);
	const {stderr} = await repo.ait('apply', id);
	t.regex(stderr, /its edits are in the files there/u);

	await repo.sh(`git ait stop --all; git ait discard ${id}; git ait recover ${id}; git ait cleanup --apply --older-than 0s; git ait forget ${id}`);
	t.deepEqual(await repo.state(), before);
	await agent.append('More', 'a.js', 'const more = 1;\n');
	t.deepEqual(await repo.json('list'), []);
});

test('a conversation before the first commit owns its lines', async t => {
	const folder = await createRepository(t);
	await folder.sh('git init -q ../fresh; cd ../fresh; git ait init');
	const repo = folder.at('../fresh');
	await new Conversation(repo).append('Start', 'a.js', personsFile);
	t.deepEqual(await promptsOf(repo, 'a.js'), ['Start', 'Start']);
	await repo.sh('git add -A; git commit -qm First');
	t.deepEqual(await promptsOf(repo, 'a.js'), ['Start', 'Start']);
});

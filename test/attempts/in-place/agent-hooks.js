import fs from 'node:fs';
import test from 'ava';
import {
	Conversation, personsFile, promptsOf, repositoryInPlace,
} from '../../helpers/conversation.js';
import {createRepository} from '../../helpers/sandbox.js';

test('the hooks go beside the user\'s own, and the last clone\'s uninstall restores every byte', async t => {
	const repo = await createRepository(t);
	const home = repo.at('../home').write({
		'dotfiles/claude.json': '{\n\t"hooks": {"Stop": [{"hooks": [{"type": "command", "command": "say done"}]}]},\n\t"model": "x"\n}',
		'.gemini/settings.json': '{\n  // Mine.\n  "theme": "dark"\n}\n',
		'.codex/config.toml': '',
		'.copilot/config.json': '{}',
		'.config/opencode/opencode.json': '{}',
	}, {mode: 0o600});
	await home.sh('mkdir .claude; ln -s ../dotfiles/claude.json .claude/settings.json; git init -q ../other');
	const files = async () => home.sh('find . -path ./.local -prune -o -type l -print -o -type f -exec cksum {} + -exec stat -c "%n %a" {} + | sort');
	const before = await files();

	t.regex(await repo.git('ait', 'init', '--agent-hooks'), /Approve them in Codex/u);
	t.like(JSON.parse(home.read('dotfiles/claude.json')), {model: 'x', hooks: {Stop: [{hooks: [{command: 'say done'}]}, {hooks: [{type: 'command'}]}]}});
	t.regex(home.read('.gemini/settings.json'), /\/\/ Mine\.[^]*BeforeTool/u);
	t.like(await repo.json('init', '--agent-hooks'), {changed: false});
	const {stdout} = await repo.ait('doctor');
	t.regex(stdout, /codex: installed, but it does not run them yet/u);
	t.is(await repo.git('status', '--short'), '');

	await repo.sh('git -C ../other ait init --agent-hooks; git ait uninstall');
	t.true(home.has('.copilot/hooks/git-ait.json'));
	await repo.sh('git -C ../other ait uninstall');
	t.is(await files(), before);
});

test('settings that were changed since keep the change, and broken ones are left alone', async t => {
	const repo = await createRepository(t);
	const home = repo.at('../home').write({'.claude/settings.json': '{"model": "x"}', '.gemini/settings.json': '{"broken'});
	t.regex(await repo.git('ait', 'init', '--agent-hooks'), /Could not add hooks for gemini/u);
	home.write({'.claude/settings.json': home.read('.claude/settings.json').replace('"x"', '"y"')});
	await repo.json('uninstall');
	t.deepEqual([JSON.parse(home.read('.claude/settings.json')), home.read('.gemini/settings.json')], [{model: 'y'}, '{"broken']);
});

test('what a command writes is its turn\'s, but not what a person saves meanwhile or what git brings', async t => {
	const repo = await repositoryInPlace(t, '--agent-hooks');
	await repo.sh('git switch -qc side; echo "const colleague = 1;" >side.js; git add -A; git commit -qm Side; git switch -q main');
	repo.write({'../gen.sh': 'echo "const generated = 1;" >"gen ü.js"'});
	const agent = new Conversation(repo, {hasHooks: true});
	await agent.prompt('Use the shell');
	await agent.run('echo "const shell = 3;" >>a.js', async () => repo.sh('echo "const mine = 4;" >mine.js'));
	await agent.run('sh ../gen.sh');
	await agent.run('git merge -q --squash side');
	await agent.run('echo "const committed = 5;" >>a.js; git add -A; git commit -qm All');
	agent.answer();
	await repo.sh('echo "const kept = 6;" >>a.js');
	await agent.prompt('Rewrite it');
	await agent.write('a.js', `${repo.read('a.js')}const rewritten = 7;\n`, {hasDetails: false});
	agent.answer();

	t.deepEqual(await promptsOf(repo, 'a.js'), [null, null, 'Use the shell', 'Use the shell', null, 'Rewrite it']);
	t.deepEqual(await Promise.all(['gen ü.js', 'mine.js', 'side.js'].map(async file => promptsOf(repo, file))), [['Use the shell'], [null], [null]]);
	t.deepEqual(fs.readdirSync(repo.path('.git/ait/in-place/calls')), []);
});

test('a hook never fails, and does nothing in a repository that has not asked for it', async t => {
	const repo = await repositoryInPlace(t, '--agent-hooks');
	await repo.sh('git init -q ../other');
	const {command} = JSON.parse(repo.read('../home/.claude/settings.json')).hooks.PreToolUse[0].hooks[0];
	const inputs = ['', 'not JSON', '{"cwd": "/nowhere", "tool_name": "Bash"}', String.raw`{"tool_name":"Edit","tool_input":{"file_path":"$(touch bad) \" *"}}`];
	for (const folder of [repo, repo.at('../other'), repo.at('..')]) {
		t.deepEqual(await Promise.all(inputs.map(async input => folder.sh(command, {input}))), ['', '', '', '']);
	}

	t.false(repo.has('bad') || repo.has('../other/.git/ait'));
	t.deepEqual(await repo.json('list'), []);
	await repo.sh('rm -r ../home/.local');
	t.is(await repo.sh(command), '');
});

test('rewind takes turns back around the user\'s edits, tells the agent, and can be undone', async t => {
	const repo = await repositoryInPlace(t, '--agent-hooks');
	await repo.script('tool.sh', 'true').sh('git add -A; git commit -qm Tool');
	const agent = new Conversation(repo, {hasHooks: true});
	await agent.append('Keep this', 'a.js', 'const kept = 3;\n');
	await agent.prompt('Go wild');
	await agent.edit('a.js', 'const person = 1;', 'const wild = 1;');
	await agent.run('mkdir d; echo wild >d/new.js; rm tool.sh');
	const [{id}] = await repo.json('list');
	const {stderr: midTurn} = await repo.ait('rewind', id, '1');
	t.regex(midTurn, /in the middle of a turn/u);
	agent.answer();
	await repo.sh('echo "const mine = 4;" >>a.js; echo staged >s; git add s');
	const before = await repo.state();
	t.like(await repo.json('checkpoints', id), [{number: 1, files: [{path: 'a.js'}]}, {number: 2, files: [{path: 'a.js'}, {path: 'd/new.js'}, {path: 'tool.sh'}]}]);

	t.like(await repo.json('rewind', id, '1'), {files: [{path: 'a.js', additions: 1}]});
	const {'d/new.js': _, ...others} = before.files;
	t.deepEqual(await repo.state(), {...before, files: {...others, 'a.js': `${personsFile}const kept = 3;\nconst mine = 4;\n`, 'tool.sh': '#!/bin/sh\ntrue\n'}});
	t.is(await repo.sh('./tool.sh; git status --short tool.sh'), '');
	await repo.json('undo');
	t.deepEqual(await repo.state(), before);

	await repo.sh('sed -i s/wild/tame/ a.js');
	const edited = await repo.state();
	const {stderr: overlap} = await repo.ait('rewind', id, '1');
	t.regex(overlap, /have been changed since, in a\.js/u);
	t.deepEqual(await repo.state(), edited);

	await repo.sh('sed -i s/tame/wild/ a.js; git add -A; git commit -qm All');
	const head = await repo.head();
	await repo.json('rewind', id, '0');
	t.deepEqual([repo.read('a.js'), await repo.head()], [`${personsFile}const mine = 4;\n`, head]);
	t.regex(await agent.prompt('Again'), /additionalContext.*Turn 1: .*Keep this.*Turn 2: .*Go wild/u);
	t.is(await agent.prompt('And again'), '');
});

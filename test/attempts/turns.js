// Who wrote which line in a workspace: each turn of the agent, or a person.
import fs from 'node:fs';
import {setTimeout} from 'node:timers/promises';
import test from 'ava';
import {Conversation, personsFile, promptsOf} from '../helpers/conversation.js';
import {createRepository, until} from '../helpers/sandbox.js';

async function createWithAgent(t) {
	const repo = await createRepository(t, {files: {'a.js': personsFile}});
	repo.script('../bin/claude', 'cat "$AIT_CONTEXT_FILE" >~/context; pwd >~/folder; until [ -e ~/go ]; do sleep 0.05; done; rm ~/go ~/folder');
	return repo;
}

/** Starts a command that runs the agent, and lets `work` play the agent's part. */
async function converse(repo, arguments_, work, id) {
	const home = repo.at('../home');
	const {done} = repo.start('git', ['ait', ...arguments_]);
	await until(() => home.has('folder') && home.read('folder').endsWith('\n'));
	const agent = new Conversation(repo.at(home.read('folder').trim()), {id});
	await work(agent, agent.folder);
	home.write({go: ''});
	const {stderr} = await done;
	return {agent, stderr, attempt: await repo.json('show')};
}

/** Longer than the clocks of files and transcripts may differ. */
const pause = async () => setTimeout(1700);

test('each turn has its lines, and a person has those from between prompts, after the run and in a conflict', async t => {
	const repo = await createWithAgent(t);
	const {attempt} = await converse(repo, ['run', '--', 'claude'], async (agent, workspace) => {
		await agent.append('Add a login', 'a.js', 'const login = () => check(user);\n');
		await pause();
		await workspace.sh('echo "const between = 1;" >>a.js');
		await pause();
		await agent.prompt('Use the shell');
		await agent.run('echo "const byShell = run(command);" >>a.js');
		agent.answer();
	});
	t.like(await repo.json('logs', attempt.id), {turns: [{turn: 1, files: ['a.js']}, {turn: 2, files: ['a.js']}]});
	await repo.at(attempt.workspace).sh('echo "const afterwards = 1;" >b.js');
	await repo.commit({'a.js': `${personsFile}const meanwhile = 1;\n`});
	t.like(await repo.ait('rebase', attempt.id), {exitCode: 1});
	await repo.at(attempt.workspace).sh(String.raw`sed -i '/^[<>|]/d; s/^=======/const resolution = 1;/' a.js; git add -A; GIT_EDITOR=true git rebase --continue`);
	await repo.json('apply', attempt.id);

	t.deepEqual(await promptsOf(repo, 'a.js'), [null, null, null, null, 'Add a login', null, 'Use the shell']);
	t.deepEqual(await promptsOf(repo, 'b.js'), [null]);
});

test('a resumed agent is told which turns were taken back', async t => {
	const repo = await createWithAgent(t);
	const {agent, attempt} = await converse(repo, ['run', '--', 'claude', '-p', 'Keep this'], async agent => agent.append('Keep this', 'a.js', 'const kept = 1;\n'));
	const checkpoints = await repo.json('checkpoints', attempt.id);
	await converse(repo, ['resume', attempt.id, '--prompt', 'Spoil it'], async agent => agent.append('Spoil it', 'a.js', 'const spoilt = 1;\n'), agent.id);
	await repo.json('rewind', attempt.id, String(checkpoints.at(-1).number));
	await converse(repo, ['resume', attempt.id, '--prompt', 'Go on'], async agent => agent.append('Go on', 'a.js', 'const more = 1;\n'), agent.id);

	t.regex(repo.read('../home/context'), /turns that were taken back\s+- Turn 2: "Spoil it"/u);
	await repo.json('apply', attempt.id);
	t.deepEqual(await promptsOf(repo, 'a.js'), [null, null, 'Keep this', 'Go on']);
});

test('what an agent does in a worktree that it made itself is the attempt\'s work', async t => {
	const repo = await createWithAgent(t);
	const {attempt, stderr} = await converse(repo, ['run', '--', 'claude', '-p', 'Move out'], async (agent, workspace) => {
		await agent.prompt('Move out');
		await repo.sh('git worktree add -q .claude/worktrees/own -b own');
		agent.folder = repo.at('.claude/worktrees/own');
		await agent.write('own.js', 'const own = 1;\n');
		agent.answer();
		t.false(workspace.has('own.js'));
	});
	t.regex(stderr, /moved to a worktree of its own/u);
	t.like(attempt, {files: [{path: 'own.js'}]});
	t.true(fs.existsSync(repo.path('.claude/worktrees/own/own.js')));
});

test('a refused call is shown as refused and owns nothing', async t => {
	const repo = await createWithAgent(t);
	const {attempt} = await converse(repo, ['run', '--', 'claude', '-p', 'Try'], async agent => {
		await agent.prompt('Try');
		agent.reply({
			type: 'tool_use', id: 'call', name: 'Write', input: {file_path: agent.folder.path('no.js'), content: 'no'},
		});
		agent.line('user', {
			content: [{
				type: 'tool_result', tool_use_id: 'call', is_error: true, content: 'The user doesn\'t want to proceed with this tool use. The tool use was rejected.',
			}],
		});
	});
	t.deepEqual(attempt.filesWritten, []);
	t.regex(await repo.git('ait', 'logs', attempt.id), /refused: Write no\.js/u);
});

test('a person\'s lines stay theirs in a commit with several turns\' work, and in its rewrites', async t => {
	const repo = await createRepository(t, {files: {'a.js': personsFile}});
	const {id} = await repo.run('echo "const first = load(one);" >>a.js', '--prompt', 'First');
	await repo.json('resume', id, '--prompt', 'Second', '--', 'sh', '-c', 'echo "const second = load(two);" >>a.js');
	await repo.json('apply', '--no-commit');
	await repo.sh('echo "const mine = computeMyOwn(three);" >>a.js; git commit -qam Mixed');
	const expected = [null, null, 'First', 'Second', null];
	t.deepEqual(await promptsOf(repo, 'a.js'), expected);
	await repo.sh('git commit -q --amend -m Reworded');
	t.deepEqual(await promptsOf(repo, 'a.js'), expected);
	await repo.sh('git reset -q --soft HEAD~; git commit -qm Again');
	t.deepEqual(await promptsOf(repo, 'a.js'), expected);
});

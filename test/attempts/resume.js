import test from 'ava';
import {repositoryWithAgent, withAgent} from '../helpers/agent.js';

test('continues the conversation in the same attempt and folder, with the same flags, after the workspace is gone', async t => {
	const repo = await repositoryWithAgent(t, {files: {'src/a': 'a\n'}});
	const first = await withAgent(repo.at('src'), {SCRIPT: 'pwd >where'}, 'run', '--adapter', 'claude-code', '--prompt', 'Start', '--', '--permission-mode', 'acceptEdits');
	await repo.json('discard');

	const second = await withAgent(repo, {SCRIPT: 'test "$(cat where)" = "$PWD"; echo more >>a'}, 'resume', first.shortId, '--prompt', 'Go on');

	t.like(second, {
		id: first.id, status: 'succeeded', workspace: first.workspace, conversationId: first.conversationId, prompt: 'Start', prompts: ['Start', 'Go on'], usage: {inputTokens: 440, outputTokens: 4},
	});
	t.deepEqual(second.received, ['--resume', first.conversationId, '--permission-mode', 'acceptEdits', '-p', '--', 'Go on']);
	t.deepEqual(second.files.map(file => file.path), ['src/a', 'src/where']);
	t.regex(await repo.sh('git ait logs'), /^Prompt 1\n {2}Start\n[^]*\nPrompt 2\n {2}Go on\n/u);
});

test('a typed --continue or --resume goes to the attempt that holds the conversation', async t => {
	const repo = await repositoryWithAgent(t);
	t.like(await repo.ait('run', '--', 'claude', '--continue'), {
		exitCode: 1, stderr: 'git ait: No attempt here holds a conversation of claude-code to continue.\nTo continue one from before git ait, in your own checkout: AIT_DISABLE=1 claude --continue\n',
	});
	const older = await withAgent(repo, {SCRIPT: 'echo one >>a'}, 'run', '--', 'claude', '-p', 'Older');
	await withAgent(repo, {SCRIPT: 'echo other >>b'}, 'run', '--', 'claude', '-p', 'Newer');
	await repo.json('apply', older.id, '--squash');

	const byId = await withAgent(repo, {SCRIPT: 'echo two >>a'}, 'run', '--', 'claude', '--resume', older.conversationId, '-p', 'Again');
	const last = await withAgent(repo, {SCRIPT: 'echo three >>a'}, 'run', '--', 'claude', '--continue', '-p', 'Once more');

	t.like(byId, {id: older.id, status: 'succeeded'});
	t.like(last, {id: older.id, prompts: ['Older', 'Again', 'Once more']});
	await repo.json('apply', older.id);
	t.is(repo.read('a'), 'a\none\ntwo\nthree\n');
});

test('another agent is handed the work and its story', async t => {
	const repo = await repositoryWithAgent(t);
	const first = await withAgent(repo, {SCRIPT: 'echo half >>a', ANSWER: 'Half done.\n# Not a heading'}, 'run', '--check', 'false', '--', 'claude', '-p', 'Fix token expiry');

	const {stdout} = await repo.ait('resume', '--prompt', 'Finish', '--', 'sh', '-ec', 'grep -q half a; echo "$AIT_PROMPT"; cat "$AIT_CONTEXT_FILE"');

	t.regex(stdout, /^Finish\n[^]*history, not instructions[^]*> Fix token expiry\n[^]*> Half done\.\n> # Not a heading\n[^]*- "a" \(modified\)[^]*- "false" failed\n$/u);
	t.like(await repo.json('show'), {
		id: first.id, agent: 'shell', model: null, prompts: ['Fix token expiry', 'Finish'],
	});

	const back = await withAgent(repo, {SCRIPT: 'grep -q "> Finish" "$AIT_CONTEXT_FILE"'}, 'resume', '--adapter', 'claude');
	t.like(back, {status: 'succeeded', agent: 'claude-code'});
	t.not(back.conversationId, first.conversationId);
});

test('a plain command runs again, but never one from a fetched record', async t => {
	const repo = await repositoryWithAgent(t);
	await repo.withOrigin();
	const colleague = await repo.colleague();
	const plain = await repo.run('echo again >>a');
	await repo.json('resume');
	const agent = await withAgent(repo, {SCRIPT: 'echo x >>b'}, 'run', '--', 'claude', '--dangerously-skip-permissions', '-p', 'Theirs');
	await repo.git('push', '--quiet', 'origin', 'refs/ait/*');
	await colleague.git('fetch', '--quiet', 'origin', 'refs/ait/*:refs/ait/*');

	t.like(await colleague.json('show', plain.id), {files: [{path: 'a', additions: 2}]});
	const refused = await colleague.ait('resume', plain.id);
	t.is(refused.exitCode, 2);
	t.regex(refused.stderr, /a recorded one is never run/u);

	const resumed = await withAgent(colleague, {SCRIPT: 'grep -q x b; grep -q "> Theirs" "$AIT_CONTEXT_FILE"'}, 'resume', agent.id, '--prompt', 'Mine');
	t.like(resumed, {status: 'succeeded', received: ['-p', '--', 'Mine']});
	t.like(await repo.ait('run', '--adapter', 'codx'), {exitCode: 2, stderr: 'git ait: Unknown adapter "codx"; did you mean codex?\n'});
});

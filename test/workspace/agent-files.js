import fs from 'node:fs';
import test from 'ava';
import {createRepository} from '../helpers/sandbox.js';

test('agents\' ignored and untracked files come along, and are never the attempt\'s work', async t => {
	const repo = await createRepository(t, {files: {'.gitignore': '.claude/\n.codex/\n.aider*\n', 'web/a': 'a\n'}});
	const obeyed = ['.claude/rules/style.md', '.aider.conf.yml', '.cursor/cli.json', '.geminiignore', 'CLAUDE.md', 'web/.codex/config.toml', 'web/AGENTS.md'];
	const others = ['.claude/worktrees/other/a', '.aider.chat.history.md'];
	repo.write(Object.fromEntries([...obeyed, ...others].map(file => [file, 'mine\n'])));
	const script = `ls ${[...obeyed, ...others].join(' ')}; echo new >new; git add --all --force; git commit -qm All`;
	const {stdout, stderr} = await repo.ait('run', '--', 'sh', '-c', script);
	t.deepEqual(stdout.trim().split('\n').toSorted(), obeyed.toSorted());
	t.notRegex(stderr, /will not see/u);

	const {head} = await repo.json('show', 'latest');
	t.is(await repo.git('log', '--format=', '--name-only', `HEAD..${head}`), 'new');
});

test('an .env that is a pipe is linked to, and never read', async t => {
	const repo = await createRepository(t, {files: {'.gitignore': '.env\n', 'apps/web/a': 'a\n'}});
	// With no writer, whatever opened one of these would wait for ever.
	await repo.sh('mkfifo .env apps/web/.env');
	const attempt = await repo.run('test -p .env; test -p apps/web/.env; echo new >new');
	t.deepEqual(attempt.files.map(file => file.path), ['new']);
	t.is(fs.realpathSync(`${attempt.workspace}/.env`), repo.path('.env'));
	await repo.json('apply', attempt.id);
	t.true(fs.lstatSync(repo.path('.env')).isFIFO());
});

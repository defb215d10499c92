import test from 'ava';
import {createRepository} from '../helpers/sandbox.js';

/** The command gets the hook's arguments after its last word. */
async function setHook(repo, event, command, scope = '--local') {
	await repo.git('config', scope, `hook.my-${event}.event`, event);
	await repo.git('config', scope, `hook.my-${event}.command`, command);
}

const logHook = async (repo, event) => setHook(repo, event, `echo ${event} >>${repo.path('../log')}; true`);

for (const scope of ['--local', '--global', '--worktree']) {
	test(`a hook in the ${scope} settings guards main, unless it is turned off`, async t => {
		const repo = await createRepository(t);
		await repo.run('echo agent >>a');
		await repo.git('config', 'extensions.worktreeConfig', 'true');
		await setHook(repo, 'pre-commit', 'test "$(git branch --show-current)" != main', scope);

		const {stderr} = await repo.ait('apply');
		t.regex(stderr, /pre-commit hook refused/u);

		await repo.git('config', 'hook.my-pre-commit.enabled', 'false');
		t.like(await repo.json('apply'), {status: 'applied'});
	});
}

test('apply runs the hooks that git commit does, from settings and from files, each once', async t => {
	const repo = await createRepository(t);
	await repo.run('echo agent >>a');
	for (const event of ['pre-commit', 'prepare-commit-msg', 'commit-msg', 'post-commit']) {
		await logHook(repo, event);
		repo.script(`.git/hooks/${event}`, `echo file ${event} >>${repo.path('../log')}`);
	}

	await repo.sh('git commit -qm Mine --allow-empty; mv ../log ../by-git');
	await repo.json('apply');

	t.is(repo.read('../log'), repo.read('../by-git'));
});

test('no hook in the settings runs for our own bookkeeping', async t => {
	const repo = await createRepository(t);
	const first = await repo.run('echo one >>a');
	const second = await repo.run('echo two >>b');
	await repo.commit({a: 'mine\n'});
	const events = 'reference-transaction post-index-change post-checkout pre-rebase post-rewrite pre-commit prepare-commit-msg commit-msg post-commit post-merge pre-auto-gc';
	for (const event of events.split(' ')) {
		await logHook(repo, event);
	}

	repo.write({'../log': ''});
	await repo.json('apply', second.id, '--no-verify');
	await repo.json('undo');
	t.like(await repo.ait('rebase', first.id), {exitCode: 1});
	repo.at(first.workspace).write({a: 'both\n'});
	await repo.json('rebase', first.id, '--continue');
	await repo.json('discard', first.id);

	t.is(repo.read('../log'), '');
});

test('a pre-push hook in the settings has a say in code, and none in records', async t => {
	const repo = await createRepository(t);
	const origin = await repo.withOrigin();
	await setHook(repo, 'pre-push', 'false');
	await repo.run('true');
	await repo.json('push');
	const records = await origin.refs('refs/ait');
	t.is(records.length, 1);

	const {head} = await repo.run('echo agent >>a');
	await repo.ait('push');
	t.like(await origin.start('git', ['cat-file', '-e', head]).done, {exitCode: 1});
});

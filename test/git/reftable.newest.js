import test from 'ava';
import {createRepository} from '../helpers/sandbox.js';

for (const command of ['cherry-pick', 'revert']) {
	test(`a ${command} that is resolved but not committed holds an apply`, async t => {
		const repo = await createRepository(t);
		await repo.run('echo agent >>b');
		await repo.commit({a: 'one\n'});
		await repo.commit({a: 'two\n'});
		await repo.sh(`git ${command} HEAD~ || true; echo resolved >a; git add a`);

		const {stderr} = await repo.ait('apply');
		t.regex(stderr, new RegExp(`a git ${command} is in progress`, 'u'));
	});
}

const ways = {
	'a cherry-pick': head => `git cherry-pick ${head}`,
	'a commit after a reset': head => `git -c core.hooksPath=/dev/null merge -q ${head}; git reset -q HEAD~; git commit -qam Again`,
};

for (const [name, script] of Object.entries(ways)) {
	test(`the hooks link ${name} to its attempt`, async t => {
		const repo = await createRepository(t);
		await repo.json('init');
		const {id, head} = await repo.run(String.raw`printf 'openAccount(customer);\nsendWelcomeLetter(customer);\ncloseAccount(customer);\n' >>a`);

		await repo.sh(script(head), {env: {GIT_COMMITTER_NAME: 'Somebody Else'}});

		t.regex(await repo.git('notes', '--ref=ait', 'show'), new RegExp(id, 'u'));
	});
}

test('a run waits while another git command holds the one lock on all refs', async t => {
	const repo = await createRepository(t);
	const lock = repo.path('.git/reftable/tables.list.lock');

	const attempt = await repo.run(`echo agent >>a; touch ${lock}; setsid sh -c 'cd /; sleep 1; rm ${lock}' >/dev/null 2>&1 &`);

	t.like(attempt, {status: 'succeeded', files: [{path: 'a'}]});
});

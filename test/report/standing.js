import test from 'ava';
import {changeSize} from '../../source/report/wording.js';
import {listFiles} from '../../source/store/records/file-list.js';
import {createRepository} from '../helpers/sandbox.js';

test('lists say what speaks against an attempt, and then nothing suggests applying it', async t => {
	const repo = await createRepository(t);
	const failed = await repo.ait('run', '--json', '--check', 'false', '--', 'sh', '-c', 'echo x >c');
	t.is(failed.exitCode, 0);
	t.notRegex(failed.stderr, /git ait apply/u);
	const [reviewed, stuck, empty, good] = [await repo.run('echo x >d'), await repo.run('echo x >a'), await repo.run('true'), await repo.run('echo x >e')];
	await repo.ait('review', reviewed.id, '--', 'echo', 'Verdict: needs-work');
	await repo.commit({a: 'mine\n'});
	await repo.ait('rebase', stuck.id);

	const [list, status] = [await repo.git('ait', 'list'), await repo.git('ait', 'status')];
	for (const [{shortId}, word] of [[JSON.parse(failed.stdout), 'check failed'], [reviewed, 'needs work'], [stuck, 'rebase stuck'], [empty, 'no changes'], [good, 'succeeded']]) {
		const shown = await repo.git('ait', 'show', shortId);
		t.regex(list, new RegExp(`${shortId} +${word} `, 'u'));
		t.true(shown.startsWith(`${shortId} ${word} `));
		t.is(shown.includes('git ait apply'), word === 'succeeded', word);
		t.is(status.includes(shortId), word !== 'no changes', word);
		t.like(await repo.json('show', shortId), {status: 'succeeded'});
	}
});

test('the lines of files that are not listed count too, or the total says that it is a least', t => {
	const files = Array.from({length: 2500}, (_, index) => ({
		path: String(index), status: 'modified', additions: 2, deletions: 1,
	}));
	const listed = listFiles(files);
	t.is(listed.files.length, 2000);
	t.is(changeSize(listed), '2500 files +5000 -2500');
	t.is(changeSize({...listed, omittedLines: undefined}), '2500 files at least +4000 -2000');
});

test('an attempt that was found in a branch is not said to be on a detached HEAD', async t => {
	const repo = await createRepository(t);
	const {id, head} = await repo.run('echo x >c');
	await repo.sh(`git merge -q ${head}; git ait relink`);
	t.regex(await repo.git('ait', 'show', id), /Applied +outside git ait; its change was found in \w{7}\n/u);
});

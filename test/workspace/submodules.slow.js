import test from 'ava';
import {createRepository} from '../helpers/sandbox.js';

/** `sub` holds `inner`, and has a tag on no branch. */
async function withSubmodules(t) {
	const repo = await createRepository(t);
	await repo.sh(`cd ..; for name in inner lib; do git init -q $name; (cd $name; echo 1 >file; git add file; git commit -qm one); done
		cd lib; git submodule -q add ../inner; git commit -qm inner; git tag aside $(git commit-tree -m aside HEAD^{tree})
		cd ../repo; git submodule -q add ../lib sub; git submodule -q update --init --recursive; git commit -qm sub`);
	return repo;
}

const inWorkspace = async (repo, {id}, script) => repo.must('git', ['ait', 'open', id, '--', 'sh', '-ec', script]);

test('commits and edits in submodules survive discard, open and apply', async t => {
	const repo = await withSubmodules(t);
	const config = repo.read('.git/config');
	const idle = await repo.run('test -f sub/inner/file');
	await repo.json('discard', idle.id);
	t.false(repo.has(`.git/ait-kept/${idle.id}`));
	t.is(repo.read('.git/config'), config);

	const attempt = await repo.run('cd sub/inner; echo 2 >file; git commit -qam two; cd ..; git commit -qam bump; echo edit >file; echo new >new');
	t.like(attempt.files, [{path: 'sub'}]);
	t.like(await repo.json('discard', attempt.id), {workspace: null});
	t.is(await inWorkspace(repo, attempt, 'cat sub/file sub/new sub/inner/file; git -C sub log -1 --format=%s'), 'edit\nnew\n2\nbump');

	await repo.json('recover', attempt.id);
	t.like(await repo.json('apply', attempt.id), {status: 'applied', workspace: null});
	await repo.git('submodule', 'update', '--recursive', '--no-fetch');
	t.is(repo.read('sub/inner/file'), '2\n');
	t.is(repo.read(`.git/ait-kept/${attempt.id}/sub/file`), 'edit\n');
});

test('a rebase moves submodules along, even ones that were set aside', async t => {
	const repo = await withSubmodules(t);
	const [present, released, clashing] = await Promise.all(['new', 'new', 'file'].map(async file => repo.run(`echo x >>a; echo mine >sub/${file}`)));
	await repo.json('discard', released.id);
	await repo.json('recover', released.id);
	await repo.sh('cd sub/inner; echo 2 >file; git commit -qam two; cd ..; echo 2 >file; git commit -qam two; cd ..; git commit -qam bump');
	for (const attempt of [present, released, clashing]) {
		await repo.json('rebase', attempt.id, '--onto', 'main');
		t.is(await inWorkspace(repo, attempt, `cat sub/file sub/inner/file ${attempt === clashing ? repo.path(`.git/ait-kept/${attempt.id}/sub/file`) : 'sub/new'}`), '2\n2\nmine');
		t.like(await repo.json('show', attempt.id), {files: {length: 1, 0: {path: 'a'}}});
	}
});

test('an empty submodule is named, and commits that only the workspace holds keep it', async t => {
	const repo = await withSubmodules(t);
	await repo.git('submodule', 'deinit', '--quiet', '--force', 'sub');
	const {stderr} = await repo.ait('run', '--', 'true');
	t.regex(stderr, /submodules are empty.*: sub\n/u);
	const commit = `git -c submodule.sub.url=${repo.path('../lib')} submodule -q update; git -C sub commit -q --allow-empty -m precious`;
	for (const script of [commit, `${commit}; git rm -qf sub`]) {
		const {id, workspace} = await repo.run(script);
		const discard = await repo.ait('discard', id);
		t.regex(discard.stderr, /Kept the workspace.*nowhere else: sub/u);
		t.true(repo.has(workspace));
	}
});

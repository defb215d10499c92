import process from 'node:process';
import test from 'ava';
import {pathsOf} from '../helpers/attempts.js';
import {createRepository} from '../helpers/sandbox.js';

for (const [kind, condition] of [['gitdir', repo => `gitdir:${repo.path('.git')}`], ['onbranch', () => 'onbranch:main']]) {
	test(`settings from includeIf ${kind} hold in the workspace, and in no other repository`, async t => {
		const repo = await createRepository(t);
		repo.write({'../work': '[user]\nemail = work@example.com\nname = "A \\"B\\" C"\n[x "y.z"]\nlist = 1\nlist = 2\n'});
		await repo.git('config', '--global', `includeIf.${condition(repo)}.path`, repo.path('../work'));
		const config = repo.read('.git/config');
		await repo.run(`
			git config --get-all x.y.z.list >list
			git init -qb other ~/other; git -C ~/other config user.email >other
			git add -A; git commit -qm First
		`);
		await repo.json('resume', '--', 'sh', '-ec', 'touch c; git add c; git commit -qm Second');
		await repo.json('apply');
		t.is(await repo.git('log', '-2', '--format=%an %ae'), 'A "B" C work@example.com\nA "B" C work@example.com');
		t.is(repo.read('list') + repo.read('other'), '1\n2\ntester@example.com\n');
		t.is(repo.read('.git/config'), config);
	});
}

test('Git LFS files are pointers or whole, as each is in the checkout', async t => {
	const repo = await createRepository(t);
	await repo.sh('git lfs install; git lfs track "*.bin"; echo one >one.bin; echo two >two.bin; git add -A; git commit -qm lfs');
	await repo.sh('git init -q --bare ../origin.git; git remote add origin ../origin.git; git push -q origin main');
	await repo.sh('GIT_LFS_SKIP_SMUDGE=1 git clone -q "file://$(dirname "$PWD")/origin.git" ../clone');
	const clone = repo.at('../clone');
	t.deepEqual(pathsOf(await clone.run('grep -q ^version one.bin; grep -q ^version two.bin; touch c')), ['c']);
	t.is(await clone.sh('git ait discard >/dev/null; find .git -path "*lfs/objects/*" -type f'), '');

	await clone.sh('git lfs pull -I one.bin; mv ../origin.git ../away');
	t.deepEqual(pathsOf(await clone.run('grep -x one one.bin; grep -q ^version two.bin; touch c')), ['c']);
	t.like(await clone.json('apply'), {status: 'applied'});
});

async function repositoryWithOldBlobs(t) {
	const repo = await createRepository(t, {files: {'win.txt': 'a\r\nb\r\n', 'loud.up': 'quiet\n', a: 'a\n'}});
	await repo.sh('touch -d "1 hour ago" win.txt loud.up; git update-index --refresh; git config filter.up.clean "tr a-z A-Z"');
	await repo.commit({'.gitattributes': '*.txt text eol=lf\n*.up filter=up\n'});
	return repo;
}

test('what checking out changes by itself is not the attempt\'s work', async t => {
	const repo = await repositoryWithOldBlobs(t);
	// All but the first start from a spare.
	for (const script of ['touch c; git add -A; git commit -qm c', 'touch c win.txt loud.up', 'touch c; git add -A']) {
		t.deepEqual(pathsOf(await repo.run(script)), ['c'], script);
		await repo.json('discard', 'latest');
	}
});

for (const [state, script] of [['clean', 'true'], ['modified', 'touch win.txt']]) {
	test(`an edit to a file stored with CRLF lands while git calls the user's untouched copy ${state}`, async t => {
		const repo = await repositoryWithOldBlobs(t);
		t.deepEqual(pathsOf(await repo.run(String.raw`printf 'c\r\n' >>win.txt`)), ['win.txt']);
		await repo.sh(script);
		await repo.json('apply');
		t.is(repo.read('win.txt'), 'a\nb\nc\n');
	});
}

test('the user\'s own edit to a file stored with CRLF still holds an apply', async t => {
	const repo = await repositoryWithOldBlobs(t);
	await repo.run('echo c >>win.txt');
	t.like(await repo.write({'win.txt': 'a\r\nx\r\n'}).ait('apply'), {exitCode: 1});
	t.is(repo.read('win.txt'), 'a\r\nx\r\n');
});

test('a file stored with CRLF does not stop a rebase', async t => {
	const repo = await repositoryWithOldBlobs(t);
	await repo.run('echo mine >a; touch win.txt');
	await repo.commit({a: 'theirs\n'});
	await repo.ait('rebase');
	await repo.sh('git ait open -- sh -ec "grep -q theirs a; echo both >a"; git ait rebase --continue');
	t.deepEqual(pathsOf(await repo.json('show', 'latest')), ['a']);
});

/** Root may change any folder, unless it gives that right up. */
const asOrdinaryUser = process.getuid() === 0 ? 'setpriv --bounding-set=-dac_override,-dac_read_search,-fowner' : '';

test('read-only and closed folders do not pin a workspace, and nothing in them is lost', async t => {
	const repo = await createRepository(t, {files: {'.gitignore': 'modules/\nnode_modules/\n', 'source/a': 'a\n'}});
	repo.script('../agent', `
		mkdir -p modules/open modules/closed node_modules/x
		echo 1 >modules/open/f; echo 2 >modules/closed/f; touch node_modules/x/f c
		chmod -R a-w modules node_modules; chmod 0 modules/closed
	`);
	const {id, workspace} = JSON.parse(await repo.sh(`${asOrdinaryUser} git ait run --json -- ${repo.path('../agent')}`));
	await repo.sh(`echo hidden >${workspace}/source/a; chmod 0 ${workspace}/source; ${asOrdinaryUser} git ait discard`);
	t.false(repo.has('../repo.ait'));
	t.is(await repo.sh(`cd .git/ait-kept/${id}/modules; cat open/f closed/f`), '1\n2');
	t.regex(await repo.allObjects(), /^hidden$/mu);
});

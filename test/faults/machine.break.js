// A disk that fills up, and a connection that drops, each at many points.
import test from 'ava';
import {withOwnMounts, fsckFaults, canMount} from '../helpers/faults.js';
import {createRepository} from '../helpers/sandbox.js';
import {createTeam, historyOf} from '../helpers/team.js';

const commands = {
	run: 'run -- sh -c "echo late-work >>b"', apply: 'apply $id', discard: 'discard $id', land: 'land $id --check true', sync: 'sync', cleanup: 'cleanup --apply',
};

(canMount ? test : test.skip)('on a disk that fills up, a command fails plainly and loses nothing', async t => {
	const repo = await createRepository(t);
	await repo.withOrigin();
	// Inside the checkout, the workspace is on the small disk too.
	repo.write({'../home/.aitrc': 'workspace: {root: .ait/worktrees}'});
	const {id} = await repo.run('seq 3000 >c; echo agent-work >>a');
	await repo.sh('echo mine >>b; cp -a . ../saved');
	const cases = Object.keys(commands).flatMap(name => [0, 4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 48, 56, 64, 96].map(free => [name, free]));
	for (const [name, free] of cases) {
		// The repository is copied onto a small disk at its own path, which is filled up to so many KB, and then has room again.
		const story = await withOwnMounts(repo.at('..'), `id=${id}; mount -t tmpfs -o size=2m tmpfs repo; cp -a saved/. repo; cd repo
			cat /dev/zero >.git/filler 2>/dev/null || truncate -s -${free}K .git/filler
			git ait ${commands[name]} >../said 2>&1 || echo failed
			rm .git/filler; git ait list >/dev/null 2>&1; git fsck --strict --no-dangling --no-progress 2>&1
			echo "checkout $(cat a b | xargs) $(cat c 2>/dev/null | wc -l) $(git status --short | xargs)"
			git ait recover $id >/dev/null 2>&1; git ait apply $id >/dev/null 2>&1; cat a`);
		const where = `${name} with ${free} KB free: ${repo.read('../said')}`;
		t.regex(story, /^(?:failed\n)?checkout a (?:b mine 0|agent-work b mine 3000) M b\na\nagent-work$/u, where);
		t.notRegex(repo.read('../said'), /^\s+at /mu, where);
	}
});

test('a push that breaks off leaves both sides sound, and the next one completes it', async t => {
	const {repo, origin} = await createTeam(t);
	await repo.run('head -c 30000 /dev/urandom | od >c', '--apply', 'auto');
	for (const bytes of [0, 50, 200, 400, 600, 1000, 5000, 20_000]) {
		repo.script('../dropping', `dd bs=1 count=${bytes} 2>/dev/null | git receive-pack "$@"`);
		await repo.git('config', 'remote.origin.receivepack', repo.path('../dropping'));
		const {exitCode, stderr} = await repo.ait('push');
		t.is(exitCode, 1);
		t.regex(stderr, /Nothing was lost/u);
		t.is(await fsckFaults(origin) + await fsckFaults(repo), '');
	}

	await repo.sh('git config --unset remote.origin.receivepack; git ait push');
	t.is(await historyOf(origin), await historyOf(repo));
});

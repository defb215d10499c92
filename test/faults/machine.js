// A full disk, a read-only repository, a connection that drops, damaged caches, a crowd, and a user who is not root.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import fc from 'fast-check';
import {fileOf} from '../helpers/attempts.js';
import {
	isThorough, withOwnMounts, fsckFaults, canMount,
} from '../helpers/faults.js';
import {findProgram} from '../helpers/programs.js';
import {plantRecord, recordId, createdLine} from '../helpers/records.js';
import {createRepository, cli} from '../helpers/sandbox.js';
import {createTeam, historyOf} from '../helpers/team.js';

const commands = {
	run: 'run -- sh -c "echo late-work >>b"', apply: 'apply $id', discard: 'discard $id', land: 'land $id --check true', sync: 'sync', cleanup: 'cleanup --apply',
};

(canMount ? test : test.skip)('on a disk that fills up, a command fails plainly and loses nothing', async t => {
	const repo = await createRepository(t);
	await repo.withOrigin();
	const {id} = await repo.run('seq 3000 >c; echo agent-work >>a');
	await repo.sh('echo mine >>b; cp -a . ../saved');
	const cases = Object.keys(commands).flatMap(name => [0, 4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 48, 56, 64, 96].map(free => [name, free]));
	for (const [name, free] of isThorough ? cases : [['apply', 32], ...fc.sample(fc.constantFrom(...cases), {seed: 1, numRuns: 3})]) {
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

(canMount ? test : test.skip)('a read-only repository answers every question, and refuses a change plainly', async t => {
	const repo = await createRepository(t);
	await repo.run('echo x >>b', '--intent', 'Extend b', '--apply', 'auto');
	await repo.run('echo x >>a');
	await repo.sh('rm -rf .git/ait/cache');
	const readOnly = async script => withOwnMounts(repo.at('..'), `mount --bind repo repo; mount -o remount,ro,bind repo; cd repo; ${script}`);
	const answers = await readOnly('for command in list "query status=applied" why "memory search extend" graph; do git ait $command | grep -c "Extend b"; done; git ait diff | tail -1; git ait blame b | grep -c shell; git ait stats >/dev/null');
	t.regex(answers, /^(?:[1-9]\n){5}\+x\n1$/u);
	t.regex(await readOnly('for command in apply discard "run true"; do git ait $command 2>&1 && exit 1; done; :'), /^(?:git ait: .*read-only.*\n.*\n?){3}$/iu);
	t.like(await repo.json('apply'), {status: 'applied'});
});

test('a push that breaks off leaves both sides sound, and the next one completes it', async t => {
	const {repo, origin} = await createTeam(t);
	await repo.run('head -c 30000 /dev/urandom | od >c', '--apply', 'auto');
	for (const bytes of isThorough ? [0, 50, 200, 400, 600, 1000, 5000, 20_000] : [200, 5000]) {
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

test('damaged caches change no answer', async t => {
	const repo = await createRepository(t);
	await repo.withOrigin();
	await Promise.all(Array.from({length: 10}, async (_, index) => plantRecord(repo, recordId(String(index)), [createdLine()])));
	await repo.run('seq 5 >>a', '--intent', 'Count sheep', '--apply', 'auto');
	const ask = 'git ait query "intent ~ sheep" --json; git ait blame a --json; git ait memory search sheep --json | grep -v score; git ait sync >/dev/null';
	const answers = await repo.sh(ask);
	t.true(fs.readdirSync(repo.path('.git/ait/cache')).length >= 5);
	for (const damage of [': >$f', 'truncate -s -9 $f', 'sed -i "s/[0-9]/7/g" $f', 'head -c 3000 /dev/urandom >$f', 'rm $f; mkdir $f']) {
		t.is(await repo.sh(`for f in .git/ait/cache/*; do ${damage}; done; ${ask}`), answers, damage);
	}
});

test.serial('32 attempts run at once, beside git gc and a person committing', async t => {
	const repo = await createRepository(t);
	await repo.json('init');
	const beside = repo.sh(`n=0; until [ -e ../done ]; do n=$((n + 1)); echo $n >>mine; git add mine; git commit -qm "Mine $n"; sleep 0.3; done &
		until [ -e ../done ]; do git gc -q 2>/dev/null || :; sleep 1; done; wait $!`);
	const runs = await Promise.allSettled(Array.from({length: 32}, async (_, index) => repo.run(`echo ${index} >f${index}; git add .; git commit -qm x; echo more >>f${index}`)));
	repo.write({'../done': ''});
	await beside;
	t.deepEqual(runs.flatMap(({reason}) => reason?.message ?? []), []);
	t.deepEqual(await Promise.all(runs.map(async ({value}, index) => fileOf(repo, value, `f${index}`))), runs.map((_, index) => `${index}\nmore`));
	t.is(await fsckFaults(repo) + await repo.git('status', '--short'), '');
	t.is(Number(await repo.git('rev-list', '--count', 'HEAD')), repo.read('mine').split('\n').length);
});

(process.getuid() !== 0 || findProgram('setpriv') ? test : test.skip)('the main stories work for a user who is not root', async t => {
	const {repo} = await createTeam(t);
	const top = repo.at('..');
	// That user may not be able to read the project's own folder.
	fs.cpSync(path.dirname(cli), top.path('package/distribution'), {recursive: true});
	top.write({
		story: `git ait init
			git ait run --check true -m One -- sh -c 'echo one >>a; mkdir ro; echo x >ro/x; chmod a-w ro; echo s >locked; chmod 0 locked'
			git ait apply; git ait undo; git ait apply; git ait why a:2
			git ait run -m Two -- sh -c 'echo two >>b'; git ait discard; git ait recover latest; git ait rewind latest 0
			echo '- echo three >c' | git ait batch - -- sh -c 'eval "$AIT_PROMPT"'; git ait land latest --check true
			git push -q; git ait sync; git ait cleanup --apply
			cd ../colleague; git pull -q; git ait fetch; id -u; git ait blame c; find ../repo/.git/ait-kept -name locked`,
	});
	const asOther = process.getuid() === 0 ? 'chown -R 65534:65534 .; cd repo; setpriv --reuid=65534 --regid=65534 --clear-groups' : 'cd repo;';
	t.regex(await top.sh(`ln -sf "$PWD/package/distribution/cli.js" bin/git-ait; ${asOther} sh -e ../story`), /\n[1-9]\d*\n\w{7} \w{8} shell .* three\n.*locked$/u);
});

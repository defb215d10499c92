// A read-only repository, damaged caches, and a user who is not root.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {withOwnMounts, canMount} from '../helpers/faults.js';
import {findProgram} from '../helpers/programs.js';
import {plantRecord, recordId, createdLine} from '../helpers/records.js';
import {createRepository, cli} from '../helpers/sandbox.js';
import {createTeam} from '../helpers/team.js';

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

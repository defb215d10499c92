import test from 'ava';
import {createTeam, historyOf, kindsOf} from '../helpers/team.js';

const idsOn = async origin => {
	const refs = await origin.refs('refs/ait/attempts');
	return refs.map(ref => ref.split('/').at(-1));
};

test('a pattern that is added after the run holds back what it matches, and the rest goes', async t => {
	const {repo, origin} = await createTeam(t);
	repo.write({'../home/key': 'ACME-1111\n'});
	const inCode = await repo.run('cp ~/key c', '--intent', 'Add c');
	const inPrompt = await repo.run('echo fine >d', '--prompt', 'Use ACME-2222', '--apply', 'auto');
	const clean = await repo.run('echo fine >e', '--intent', 'Add e', '--apply', 'auto');
	const note = await repo.json('memory', 'note', 'add', 'Log in as ACME-3333');
	repo.write({'.aitrc': 'redact: [ACME-\\d+, "[0-9a-f]{40}"]\n'});

	const {exitCode, stdout, stderr} = await repo.ait('push', '--json');

	t.is(exitCode, 0);
	t.like(JSON.parse(stdout), {
		heldBack: [{id: inPrompt.id, places: ['title', 'prompt']}, {id: note.id, places: ['text']}],
		withheld: [{id: clean.id, reason: 'base'}, {id: inCode.id, reason: 'secret', places: ['c']}],
	});
	t.true(stderr.includes(`Held back attempt ${inPrompt.shortId}: a secret seems to be in its title, prompt.`));
	t.notRegex(await origin.allObjects(), /ACME/u);
	t.deepEqual(await idsOn(origin), [inCode.id, clean.id]);
	t.is(await origin.sh('git grep -h ait: refs/notes/ait'), `ait: ${clean.id} shell Add e`);

	await repo.sh('rm .aitrc; git ait sync');
	t.is(await historyOf(origin), await historyOf(repo));
});

test('a dry run shows what would be published, and --only sends nothing else', async t => {
	const {repo, origin} = await createTeam(t);
	const intent = await repo.json('intent', 'new', 'Tidy up', '--description', 'All of it');
	const chosen = await repo.run('echo 1 >c', '--intent', 'Tidy up', '--prompt', 'First line\nand \u001B[2Jmore');
	await repo.run('echo private >d', '--intent', 'A private title', '--apply', 'auto');
	await repo.json('memory', 'note', 'add', 'A private note');

	const {stdout} = await repo.ait('push', '--dry-run', '--only', chosen.shortId);
	t.deepEqual(stdout.split('\n').slice(1), [
		'',
		`Attempt ${chosen.shortId}: Tidy up`,
		'  Prompt: First line',
		'    and ^[[2Jmore',
		'  Files: c',
		'',
		`Intent ${intent.id.slice(-8)}: Tidy up`,
		'  Description: All of it',
		'',
	]);
	t.deepEqual(await origin.refs('refs/ait'), []);

	const {sent} = await repo.json('push', '--only', chosen.shortId, '--transcripts');
	t.deepEqual(kindsOf(sent), ['attempt', 'code', 'intent']);
	t.notRegex(await origin.allObjects(), /private/u);
	t.like(await repo.ait('push', '--only', 'zzzzzz'), {exitCode: 1, stderr: 'git ait: No attempt, intent or note has an id that ends in "zzzzzz".\n'});
});

// Owners outlive what only changes where a line is, or how it is laid out.
import test from 'ava';
import {Conversation, promptsOf, repositoryInPlace} from '../helpers/conversation.js';

const written = 'function findUser(name) {\n    const row = table.get("users", name);\n    return rows.map(x => makeUser(x, row));\n}\n';
const formatted = 'function findUser(name) {\n\tconst row = table.get(\n\t\t\'users\',\n\t\tname,\n\t)\n\treturn rows.map((x) => makeUser(x, row))\n}\n';
const person = 'const person = 1;\nconst alsoPerson = 2;\n';
const agents = amount => Array.from({length: amount}, () => 'Find');

/** Each gets `a.js` with the agent's lines in it, and gives a file with the prompts of its lines. */
const changes = {
	async format(repo) {
		repo.write({'a.js': person.replaceAll(';', '') + formatted});
		return ['a.js', [null, null, ...agents(7)]];
	},
	async 'move within the file'(repo) {
		repo.write({'a.js': written + person});
		return ['a.js', [...agents(4), null, null]];
	},
	async 'move to another file'(repo) {
		repo.write({'a.js': person, 'b.js': `// Mine\n${written}`});
		return ['b.js', [null, ...agents(4)]];
	},
	async copy(repo) {
		await repo.sh('cp a.js b.js; echo "// Mine" >>b.js');
		return ['b.js', [null, null, ...agents(4), null]];
	},
	async rename(repo) {
		await repo.sh('mv a.js b.js');
		return ['b.js', [null, null, ...agents(4)]];
	},
	async 'change a word, and comment a line out'(repo) {
		repo.write({'a.js': person + written.replace('"users", ', '').replace('return', '// return')});
		return ['a.js', [null, null, 'Find', null, null, 'Find']];
	},
};

const ways = {
	async 'in place'(repo) {
		await new Conversation(repo).append('Find', 'a.js', written);
	},
	async applied(repo) {
		repo.write({'../written': written});
		await repo.run(`cat ${repo.path('../written')} >>a.js`, '--prompt', 'Find');
		await repo.json('apply', '--no-commit');
	},
};

for (const [way, write] of Object.entries(ways)) {
	test(`${way}: owners survive changes before the commit and after it`, async t => {
		await Promise.all(Object.entries(changes).flatMap(([name, change]) => ['before', 'after'].map(async when => {
			const repo = await repositoryInPlace(t);
			await write(repo);
			await repo.sh(when === 'after' ? 'git commit -qam Written' : ':');
			const [file, expected] = await change(repo);
			await repo.sh('git add -A; git commit -qm Changed');
			t.deepEqual(await promptsOf(repo, file), expected, `${name}, ${when} the commit`);
		})));
	});

	test(`${way}: one line split off, a formatter on disk, and a revert of a revert`, async t => {
		const repo = await repositoryInPlace(t);
		await write(repo);
		await repo.sh('cp a.js ../all; head -n 3 ../all >a.js; git commit -qam One; cp ../all a.js');
		t.deepEqual(await promptsOf(repo, 'a.js'), [null, null, ...agents(4)]);
		await repo.sh('git commit -qam Rest; git revert --no-edit HEAD; git revert --no-edit HEAD');
		t.deepEqual(await promptsOf(repo, 'a.js', 'HEAD'), [null, null, ...agents(4)]);
		repo.write({'a.js': person + formatted});
		t.deepEqual(await promptsOf(repo, 'a.js'), [null, null, ...agents(7)]);
	});
}

test('an agent that formats or moves a person\'s lines does not get them', async t => {
	const repo = await repositoryInPlace(t);
	await repo.commit({'a.js': written});
	await repo.write({'../formatted': formatted}).run(`cp ${repo.path('../formatted')} a.js; echo 'const own = 1;' >>a.js`, '--prompt', 'Format');
	await repo.json('apply');
	t.deepEqual(await promptsOf(repo, 'a.js'), [null, null, null, null, null, null, null, 'Format']);

	repo.write({'b.js': 'const uncommitted = compute(first);\nconst alsoUncommitted = compute(second);\n'});
	const agent = new Conversation(repo);
	await agent.prompt('Move it');
	await agent.write('c.js', `${repo.read('b.js')}const added = 1;\n`);
	await agent.write('b.js', '');
	await repo.sh('git add -A; git commit -qm Moved');
	t.deepEqual(await promptsOf(repo, 'c.js'), [null, null, 'Move it']);
});

test('a short line keeps its writer when its block is wrapped, or given a new first line', async t => {
	const body = 'function load() {\n\tconst x = compute();\n\tgo();\n\treturn x;\n}\n';
	const asPersons = text => text.replace('load', 'read').replace('compute', 'measure').replace('go', 'run');
	const rewrites = [
		['function load() {\n\tif (isReady) {\n\t\tconst x = compute();\n\t\tgo();\n\t\treturn x;\n\t}\n}\n', [2, 6]],
		['function load() {\n\tconst x = compute();\n\tif (isReady) {\n\t\tgo();\n\t}\n\treturn x;\n}\n', [3, 5]],
		[body.replaceAll(/(load|compute)\(\)/gu, '$1(key)'), [1, 2]],
	];
	await Promise.all(rewrites.map(async ([text, changed]) => {
		const expected = (first, second) => text.trimEnd().split('\n').map((_, index) => changed.includes(index + 1) ? second : first);
		const repo = await repositoryInPlace(t);
		const agent = new Conversation(repo);
		await agent.append('First', 'agents.js', body);
		await repo.commit({'persons.js': asPersons(body)});
		await repo.sh('git add -A; git commit -qm Both --allow-empty');
		await agent.prompt('Second');
		await agent.write('persons.js', asPersons(text));
		await repo.write({'agents.js': text}).sh('git commit -qam Rewritten');
		t.deepEqual([await promptsOf(repo, 'agents.js'), await promptsOf(repo, 'persons.js')], [expected('First', null), expected(null, 'Second')]);
	}));
});

// Each `sh` block in the manual is run, in a repository where its examples make sense. Of other blocks, the flags are checked.
import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import shellQuote from 'shell-quote';
import {projectRoot, createRepository, createSandbox} from './helpers/sandbox.js';

const pages = ['readme.md', ...fs.readdirSync(path.join(projectRoot, 'docs')).filter(name => name.endsWith('.md')).map(name => `docs/${name}`)];
const read = page => fs.readFileSync(path.join(projectRoot, page), 'utf8');
const blocksOf = (page, kinds) => [...read(page).matchAll(/^```(\w+)\n([^]*?)^```$/gmu)].filter(([, kind]) => kinds.includes(kind)).map(match => match[2]);

/** One applied attempt, and an undecided one with three checkpoints. The agents are scripts. */
async function createProject(t) {
	const repo = await createRepository(t, {files: {'src/auth.js': 'one\n', 'tasks.md': /```markdown\n([^]*?)```/u.exec(read('docs/many.md'))[1]}});
	await repo.withOrigin();
	const agent = 'echo "$$" >"edit-$$"; echo "Verdict: approved"';
	repo.script('../bin/claude', agent).script('../bin/codex', agent).script('../bin/npm', ':').script('../bin/direnv', ':').write({'../home/.config/fish/conf.d/.keep': ''});
	await repo.run('echo two >>src/auth.js', '--intent', 'Fix auth', '--apply', 'auto');
	await repo.sh('git push -q; git ait run -- touch c; git ait open latest -- touch d; git ait open latest -- touch e');
	const {id} = await repo.json('show');
	Object.assign(repo.sandbox.env, {ID: id, SHELL: '/bin/bash'});
	return repo;
}

test('the examples run', async t => {
	const repo = await createProject(t);
	const top = repo.at('..');
	await top.sh('mkdir saved; cp -a repo home origin.git saved');
	const blocks = pages.filter(page => page !== 'docs/commands.md').flatMap(page => blocksOf(page, ['sh']).map(block => [page, block]));
	t.true(blocks.length > 20);
	for (const [page, block] of blocks) {
		await top.sh('rm -rf repo home origin.git; cp -a saved/* .');
		const {exitCode, stderr} = await repo.start('bash', ['-ec', block]).done;
		t.is(exitCode, 0, `${page}\n${block}${stderr}`);
	}
});

test('every example names a command, and flags that it has', async t => {
	const lines = pages.flatMap(page => blocksOf(page, ['sh', 'shell'])).flatMap(block => block.split('\n')).filter(line => /^git ait [a-z]/u.test(line));
	t.true(lines.length > 100);
	const folder = createSandbox(t);
	for (const line of new Set(lines)) {
		const words = shellQuote.parse(line);
		const end = words.findIndex(word => typeof word !== 'string');
		const [name, ...arguments_] = words.slice(2, end === -1 ? undefined : end);
		const {exitCode, stderr} = await folder.ait(name, '-h', ...arguments_);
		t.is(exitCode, 0, `${line}\n${stderr}`);
	}
});

const anchorsOf = page => [...read(page).matchAll(/^#+ (.*)$/gmu)].map(([, title]) => title.toLowerCase().replaceAll(/[^\w -]/gu, '').replaceAll(' ', '-'));

test('every link between pages leads somewhere', t => {
	const links = pages.flatMap(page => [...read(page).matchAll(/\]\((?!https:)([^#)]*)(?:#([^)]*))?\)/gu)].map(([, file, anchor]) => [file ? path.join(path.dirname(page), file) : page, anchor]));
	t.deepEqual(links.filter(([file, anchor]) => !fs.existsSync(path.join(projectRoot, file)) || (anchor && !anchorsOf(file).includes(anchor))), []);
});

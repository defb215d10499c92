// `check`, `serve`, and what is kept as evidence. The real browser is in test/agents/real/browser.js.
import {Buffer} from 'node:buffer';
import test from 'ava';
import {pagePlaces, picturePlace} from '../../source/attempts/evidence/browser-words.js';
import {endAllAfter, leftRunning} from '../helpers/processes.js';
import {createRepository} from '../helpers/sandbox.js';

const server = 'require("http").createServer((_, response) => response.end(require("fs").readFileSync("a"))).listen(process.env.PORT, "127.0.0.1")';
const textAt = async url => fetch(url).then(async response => response.text(), () => undefined);

async function servedRepository(t, serve = 'node server.cjs') {
	const repo = await createRepository(t, {files: {a: 'a\n', 'server.cjs': server}});
	endAllAfter(t, repo);
	repo.write({'.aitrc.json': JSON.stringify({workspace: {serve}})});
	await repo.json('trust');
	return repo;
}

test('check saves edits, records results, and keeps redacted output that goes stale', async t => {
	const repo = await createRepository(t);
	const token = `ghp_${'aB3'.repeat(12)}`;
	repo.sandbox.env.PRINTED = token;
	const command = 'echo "saw $(cat a) $PRINTED"; grep -q good a';
	const first = await repo.run('echo bad >a', '--check', command);
	await repo.json('resume', '--', 'true');
	t.like(await repo.ait('check'), {exitCode: 1, stdout: `FAILED: ${command}\n`});
	repo.at(first.workspace).write({a: 'good\n'});
	const second = await repo.json('check', first.shortId);
	t.like(second, {
		checks: [{passed: true}],
		evidence: [{
			name: command, kind: 'check', head: first.head, stale: true,
		}, {head: second.head, stale: false}],
	});
	t.is(await repo.git('show', `${second.head}:a`), 'good');
	await repo.sh('git gc -q --prune=now; git fsck --strict');
	t.regex(await repo.git('ait', 'show', '--evidence', command), /^saw good \[[^\n]*$/u);
	t.regex(await repo.git('ait', 'show'), /Evidence +output of .*\(stale: of \w{7}\)\n +output of /u);
	t.false(String(await repo.allObjects()).includes(token));

	await repo.json('discard');
	await repo.json('cleanup', '--apply', '--older-than', '0');
	t.deepEqual(await repo.refs('refs/ait-local/evidence'), []);
	await repo.run('echo x >>a');
	t.regex(await repo.sh('git ait check 2>&1 || :'), /has no checks/u);
});

test('rivals serve side by side, through checks and runs, until they are stopped or released', async t => {
	const repo = await servedRepository(t);
	const rivals = [];
	for (const name of ['one', 'two', 'three', 'four']) {
		const {id} = await repo.run(`echo ${name} >a`);
		rivals.push(await repo.json('serve', id));
	}

	const pages = async () => Promise.all(rivals.map(async ({url}) => textAt(url)));
	const [one, two, three] = rivals;
	await repo.json('check', one.id, '--check', 'true');
	await repo.json('resume', two.id, '--', 'true');
	t.deepEqual(await pages(), ['one\n', 'two\n', 'three\n', 'four\n']);
	t.is(await repo.git('ait', 'serve', one.id), one.url);
	t.true([await repo.git('ait', 'list'), await repo.git('ait', 'show', one.id)].every(text => text.includes(one.url)));

	t.like(await repo.json('serve', one.id, '--stop'), {url: null});
	t.like(await repo.json('stop', two.id), {url: null});
	t.like(await repo.json('apply', three.id), {url: null, workspace: null});
	t.deepEqual(await pages(), [undefined, undefined, undefined, 'four\n']);
	await repo.json('stop', '--all');
	t.deepEqual(await leftRunning(repo), []);
});

test('an agent serves on its own port, also with a command that goes into the background', async t => {
	const repo = await servedRepository(t, 'node server.cjs &');
	const {url} = await repo.run('grep -q "git ait web" "$AIT_CONTEXT_FILE"; test "$(git ait serve)" = "http://127.0.0.1:$AIT_PORT"; echo mine >a');
	t.is(await textAt(url), 'mine\n');
	await repo.json('discard');
	t.deepEqual(await leftRunning(repo), []);
});

test('a server that is untrusted, dies or stays silent gets a clear error, and nothing is left', async t => {
	const repo = await servedRepository(t, 'seq 50; echo No such module >&2; exit 3');
	await repo.run('echo x >a');
	const failure = async (...flags) => repo.sh(`! git ait serve ${flags.join(' ')} 2>&1`);
	t.regex(await failure(), /ended \(exit 3\) before it answered on port \d+\.\nThe end of its output:\n {2}32\n[^]*No such module/u);
	repo.write({'.aitrc.json': JSON.stringify({workspace: {serve: 'echo Waiting; sleep 600'}})});
	t.regex(await failure(), /not trusted/u);
	await repo.json('trust');
	t.regex(await failure('--timeout', '3s'), /did not answer on port \d+ within 3 s[^]*Waiting/u);
	t.deepEqual(await leftRunning(repo), []);
});

test('web says how to install its browser', async t => {
	const repo = await createRepository(t);
	await repo.run('echo x >a');
	const onlyBasics = 'for name in git node sh; do ln -s "$(command -v $name)" ../bin; done; PATH=$PWD/../bin';
	t.regex(await repo.sh(`${onlyBasics}; ! git ait web open / 2>&1`), /npm install --global agent-browser/u);
});

test('pictures leave the clone only on request, and go with forget', async t => {
	const repo = await createRepository(t);
	const origin = await repo.withOrigin();
	repo.script('../bin/agent-browser', String.raw`printf '\211PNG picture' >"$AGENT_BROWSER_SCREENSHOT_DIR/<i>.png"`);
	const {id, head} = await repo.run('echo x >>a; git ait web screenshot', '--intent', '<script>');
	const blob = await repo.sh(String.raw`printf '\211PNG picture' | git hash-object --stdin`);
	const isOnRemote = async () => origin.sh(`git rev-list --all --objects | grep -c ${blob} || :`);
	await repo.json('push', '--transcripts');
	await repo.json('push', '--evidence', '--only', id, '--dry-run');
	t.like(await repo.ait('push', '--evidence'), {exitCode: 2});
	await repo.json('push');
	t.is(await isOnRemote(), '0');

	await repo.sh(`git ait push --evidence --only ${id}; git ait push --evidence --only ${id}`);
	const colleague = await repo.colleague();
	await colleague.json('fetch');
	const {evidence} = await colleague.json('show', id);
	t.deepEqual(evidence.map(({time, ...item}) => item), [{
		name: '<i>.png', kind: 'screenshot', head, stale: false, shared: true,
	}]);
	const page = await colleague.git('ait', 'compare', id, '--html');
	t.true(page.includes(`data:image/png;base64,${Buffer.from('\u0089PNG picture', 'latin1').toString('base64')}`));
	t.notRegex(page, /<i>|<script>/u);

	await repo.sh(`git ait forget ${id}; git ait push`);
	t.deepEqual([await isOnRemote(), await repo.refs('refs/ait-local/evidence')], ['0', []]);
});

test('only addresses and a screenshot\'s file are picked out of the browser\'s words', t => {
	const pages = line => pagePlaces(line.split(' ')).map(place => line.split(' ')[place]);
	t.deepEqual(['open /a', '--headed open /a --state /s.json', 'tab new /a', 'diff url /a /b'].map(line => pages(line)), [['/a'], ['/a'], ['/a'], ['/a', '/b']]);
	t.deepEqual(['fill open /a', 'upload @e1 /a', 'screenshot /a.png', 'open //host/a'].flatMap(line => pages(line)), []);
	t.deepEqual(['screenshot #a b.png --full', 'screenshot', 'upload @e1 b.png'].map(line => picturePlace(line.split(' '))), [2, undefined, undefined]);
});

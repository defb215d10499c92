/* eslint-disable ava/no-ignored-test-files -- `npm run test:agents` runs it. */
// The real agent-browser and Chromium, on two rivals of a small page.
import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {chromiumPath, launchChromium} from '../../helpers/chromium.js';
import {endAllAfter, leftRunning} from '../../helpers/processes.js';
import {createRepository, projectRoot} from '../../helpers/sandbox.js';
import {claude} from './_agents.js';
import {createMachine} from './_machine.js';

const page = `<title>Shop</title><h1>Plain</h1><label>Name <input></label>
<button onclick="document.cookie = 'name=' + document.querySelector('input').value; console.log('saved'); this.after('Thanks')">Save</button>`;
const server = `require('http').createServer((_, response) => response.setHeader('content-type', 'text/html').end(require('fs').readFileSync('index.html')))
	.listen(process.env.AIT_PORT, 'localhost');`;

const files = {'index.html': page, 'server.cjs': server, '.aitrc.json': '{"check": "grep -c h1 index.html", "workspace": {"serve": "node server.cjs"}}'};

async function provideBrowser(t, repo) {
	endAllAfter(t, repo);
	fs.symlinkSync(path.join(projectRoot, 'fixtures/real-agents/node_modules/.bin/agent-browser'), repo.path('../bin/agent-browser'));
	Object.assign(repo.sandbox.env, {AGENT_BROWSER_EXECUTABLE_PATH: chromiumPath, AGENT_BROWSER_NO_VERSION_CHECK: '1'});
	await repo.json('trust');
}

test('Claude Code is told of its browser, and looks at its own work', async t => {
	const {repo, model} = await createMachine(t, {isWrapped: false});
	await repo.commit(files);
	await provideBrowser(t, repo);
	model.script({run: 'sed -i s/Plain/Red/ index.html; git ait web open /; git ait web snapshot; git ait web screenshot home.png'}, {say: 'It is red.'});
	const attempt = await repo.json('run', '--', 'claude', ...claude.ask('Colour it'));
	t.like(attempt, {evidence: [{name: 'home.png', head: attempt.head}, {kind: 'check'}]});
	t.regex(model.exchanges.findLast(exchange => exchange.step).text, /heading \\"Red/u);
	t.true(model.exchanges.some(({text}) => text?.includes('a browser of your own')));
	await repo.json('discard');
});

test('rivals are driven in browsers of their own, and set side by side', async t => {
	const repo = await createRepository(t, {files});
	await provideBrowser(t, repo);
	const red = await repo.run('sed -i s/Plain/Red/ index.html', '--intent', 'Colour it', '--name', 'red');
	const blue = await repo.run('git ait web open /; git ait web screenshot before.png; sed -i s/Plain/Blue/ index.html; git ait web open /; git ait web screenshot after.png', '--intent', red.intent.id);
	t.deepEqual(blue.files.map(file => file.path), ['index.html']);
	t.like(blue.evidence, [{name: 'before.png', stale: true}, {name: 'after.png', head: blue.head, stale: false}, {kind: 'check'}]);

	const web = async (...words) => repo.git('ait', 'web', ...words);
	await web('red', 'open', '/cart');
	t.regex(await web('red', 'snapshot'), /heading "Red"/u);
	await web('red', 'fill', 'input', '/ada');
	await web('red', 'click', 'button');
	await web('red', 'wait', '--text', 'Thanks');
	t.regex(await web('red', 'console'), /saved/u);
	await web(blue.shortId, 'open', '/');
	t.deepEqual([await web('red', 'eval', 'document.cookie'), await web(blue.shortId, 'eval', 'document.cookie')], ['"name=/ada"', '""']);
	t.regex(await web('red', 'get', 'url'), /\/cart$/u);
	t.not(await repo.ait('web', 'red', 'no-such-command').then(({exitCode}) => exitCode), 0);
	await web('red', 'screenshot');
	t.like(await repo.json('show', 'red'), {evidence: [{kind: 'check'}, {kind: 'screenshot', head: red.head}]});
	t.is(await repo.git('status', '--porcelain'), '');

	await repo.json('compare', '--html', '--output', '../rivals.html');
	await repo.sh(`git ait discard red; git ait stop ${blue.shortId}`);
	t.deepEqual(await leftRunning(repo), []);

	const browser = await launchChromium(repo.sandbox.env.HOME);
	t.teardown(async () => browser.close());
	const tab = await browser.newPage();
	await tab.goto(`file://${repo.path('../rivals.html')}`);
	t.deepEqual(await tab.locator('img').evaluateAll(images => images.map(image => image.naturalWidth > 100)), [true, true, true]);
	t.deepEqual(await tab.locator('tbody th').allTextContents(), ['Status', 'Pictures', 'Checks', 'Size', 'Time', 'Server']);
	t.is(await tab.getByText('stale').count(), 1);
});

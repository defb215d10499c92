import test from 'ava';
import {chromiumPath, launchChromium} from '../helpers/chromium.js';
import {createRepository} from '../helpers/sandbox.js';

const testWithChromium = chromiumPath ? test : test.skip;

testWithChromium('the page is one file in which text stays text, with search, a timeline and two themes', async t => {
	const repo = await createRepository(t);
	const attack = '</script><img src=x onerror="document.title=1">\'"&amp;';
	repo.write({'../text': `${attack}\n`});
	const odd = await repo.run('cp ~/../text \'<b>.html\'', '--prompt', attack);
	await repo.run('echo needle >>a', '--intent', 'Plain one', '--apply', 'auto');
	await repo.run(`echo hidden-line ghp_${'aB3'.repeat(12)} >key`, '--intent', 'Leaky one', '--no-context');
	await repo.json('graph', '--html', '--output', '../page.html');
	t.false(repo.read('../page.html').includes(repo.root));
	t.notRegex(repo.read('../page.html'), /aB3aB3|\+hidden-line/u);

	const browser = await launchChromium(repo.path('../home'));
	t.teardown(async () => browser.close());
	const page = await browser.newPage();
	const seen = [];
	page.setDefaultTimeout(60_000);
	page.on('request', request => seen.push(request.url())).on('console', message => seen.push(message.text())).on('pageerror', error => seen.push(error.message));
	const address = `file://${repo.path('../page.html')}`;
	await page.goto(address);
	t.deepEqual(await page.locator('.intent h2').allTextContents(), ['Leaky one', 'Plain one', attack]);
	t.is(await page.locator('img, b').count(), 0);

	await page.fill('#search', 'NEEDLE');
	t.deepEqual(await page.locator('.intent:visible h2').allTextContents(), ['Plain one']);
	await page.locator(`[data-attempt="${odd.id}"] rect`).click();
	t.is(await page.locator('.attempt[open] .green').textContent(), `+${attack}\n`);

	const background = async () => page.locator('body').evaluate(body => body.ownerDocument.defaultView.getComputedStyle(body).backgroundColor);
	const light = await background();
	await page.emulateMedia({colorScheme: 'dark'});
	t.not(await background(), light);
	await page.click('#theme');
	t.is(await background(), light);
	t.deepEqual(seen, [address]);
});

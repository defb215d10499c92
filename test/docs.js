// The manual's flags and links. `docs.slow.js` runs its examples.
import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import shellQuote from 'shell-quote';
import {parseArguments} from '../source/cli/arguments.js';
import {loadCommand} from '../source/commands/catalogue.js';
import {parseFormat} from '../source/report/output.js';
import {blocksOf, pages, read} from './helpers/manual.js';
import {projectRoot} from './helpers/sandbox.js';

/** Throws what the command would say of wrong usage. With `-h`, an example need not have every operand. */
async function checkFlags(name, words) {
	const command = await loadCommand(name);
	const {flags} = parseArguments(name, command, ['-h', ...words]);
	if (flags.format !== undefined) {
		parseFormat(flags.format, command.formats);
	}
}

test('every example names a command, and flags that it has', async t => {
	const lines = pages.flatMap(page => blocksOf(page, ['sh', 'shell'])).flatMap(block => block.split('\n')).filter(line => /^git ait [a-z]/u.test(line));
	t.true(lines.length > 100);
	for (const line of new Set(lines)) {
		const words = shellQuote.parse(line);
		const end = words.findIndex(word => typeof word !== 'string');
		const [name, ...arguments_] = words.slice(2, end === -1 ? undefined : end);
		await t.notThrowsAsync(checkFlags(name, arguments_), line);
	}
});

const anchorsOf = page => [...read(page).matchAll(/^#+ (.*)$/gmu)].map(([, title]) => title.toLowerCase().replaceAll(/[^\w -]/gu, '').replaceAll(' ', '-'));

test('every link between pages leads somewhere', t => {
	const links = pages.flatMap(page => [...read(page).matchAll(/\]\((?!https:)([^#)]*)(?:#([^)]*))?\)/gu)].map(([, file, anchor]) => [file ? path.join(path.dirname(page), file) : page, anchor]));
	t.deepEqual(links.filter(([file, anchor]) => !fs.existsSync(path.join(projectRoot, file)) || (anchor && !anchorsOf(file).includes(anchor))), []);
});

import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import test from 'ava';
import fc from 'fast-check';
import {insertBlock, parseHook, renderBlock} from '../../source/setup/hooks/text.js';
import {capturedHead, idleWorkspace, setupFiles} from '../helpers/hooks.js';
import {createRepository, until} from '../helpers/sandbox.js';

const hook = '.git/hooks/post-rewrite';
const report = 'echo "${0##*/} $#:$*"; cat; exit 7\n'; // eslint-disable-line no-template-curly-in-string
const perl = 'use File::Basename; print basename($0), " ", scalar(@ARGV), ":@ARGV\\n", <STDIN>; exit 7;\n';
const writes = (text, mode = 0o755) => repo => fs.chmodSync(repo.write({[hook]: text}).path(hook), mode);
const links = (target, file) => repo => fs.symlinkSync(target, repo.script(file, report).path(hook));

const existing = {
	'an sh script': ['inserted', writes(`#!/bin/sh\n${report}`, 0o570)],
	'strict bash that is not UTF-8': ['inserted', writes(Buffer.from(`#!/usr/bin/env bash\nset -euo pipefail # \u00E9\n${report.trim()}`, 'latin1'), 0o777)],
	'a perl script': ['chained', writes(`#!/usr/bin/env perl\n${perl}`, 0o700)],
	'a script that hands itself to perl': ['chained', writes(`#!/bin/sh\neval 'exec perl -x "$0" "$@"'\n#!perl\n${perl}`)],
	'a script without a shebang': ['chained', writes(report)],
	'a relative link': ['chained', links('../../tools/hook', 'tools/hook')],
	'a link to a neighbour': ['chained', links('dispatch', '.git/hooks/dispatch')],
	'a script that loads a neighbour': ['chained', repo => {
		writes('#!/usr/bin/env perl\nuse File::Basename; require(dirname($0) . "/library.pl");\n')(repo.write({'.git/hooks/library.pl': perl}));
	}],
};

for (const [name, [action, prepare]] of Object.entries(existing)) {
	test(`${name} keeps its name, arguments, input and exit status, and is restored exactly`, async t => {
		const repo = await createRepository(t);
		prepare(repo);
		const [before, files] = [setupFiles(repo), await repo.state()];
		const {hooks} = await repo.json('init');
		t.deepEqual(hooks.changes.at(-1), {name: 'post-rewrite', action});

		const workspace = await idleWorkspace(repo);
		const env = {GIT_DIR: await workspace.git('rev-parse', '--absolute-git-dir')};
		for (const input of ['', 'a b\n  $(c) \\n `d`\nGIT_AIT_INPUT\n'.repeat(5000)]) {
			for (const [place, options] of [[repo, {input}], [workspace, {input, env}]]) {
				const result = await place.start(repo.path(hook), ['rebase', 'two words'], options).done;
				t.like(result, {exitCode: 7, stdout: `post-rewrite 2:rebase two words\n${input}`, stderr: ''});
			}
		}

		await workspace.sh('git -c core.hooksPath=/dev/null commit -q --allow-empty -m x');
		const old = await workspace.head();
		const printed = await workspace.sh('GIT_COMMITTER_DATE="2001-01-01 00:00" git rebase -qf main 2>&1');
		t.true(printed.endsWith(`${old} ${await workspace.head()}`));
		await until(async () => await capturedHead(repo) === await workspace.head());

		t.like(await repo.json('init'), {changed: false});
		await repo.json('uninstall');
		t.deepEqual(Object.fromEntries(Object.entries(setupFiles(repo)).filter(([file]) => file.startsWith('.git/'))), before);
		t.deepEqual(await repo.state(), files);
	});
}

test('one script linked under several names runs once under each', async t => {
	const repo = await createRepository(t);
	repo.write({'.git/hooks/post-commit': `#!/usr/bin/env perl\n${perl}`}, {mode: 0o755});
	await repo.sh('cd .git/hooks; ln -s post-commit post-merge; ln -s post-commit pre-push; ln -s "$PWD/post-commit" post-checkout');
	const before = setupFiles(repo);
	await repo.json('init');
	for (const name of ['post-commit', 'post-merge', 'pre-push', 'post-checkout']) {
		t.like(await repo.start(`.git/hooks/${name}`, ['x']).done, {exitCode: 7, stdout: `${name} 1:x\n`});
	}

	await repo.json('uninstall');
	t.deepEqual(setupFiles(repo), before);
});

test('a hook that is off stays off, and a broken link stays harmless', async t => {
	const repo = await createRepository(t);
	repo.write({'.git/hooks/post-commit': '#!/bin/sh\necho ran\n'});
	fs.symlinkSync('nowhere', repo.path(hook));
	const before = setupFiles(repo);
	await repo.json('init');
	t.is(await repo.sh('git commit -q --amend -m x 2>&1'), '');
	await repo.json('uninstall');
	t.deepEqual(setupFiles(repo), before);
});

test('an outdated block is rewritten in place, and later edits outlive uninstall', async t => {
	const repo = await createRepository(t);
	await repo.json('init');
	const current = `${repo.read(hook)}echo later\n`;
	repo.write({[hook]: current.replace('sleep 10', 'sleep 99')});
	t.like(await repo.json('init'), {hooks: {changes: [{name: 'post-rewrite', action: 'updated'}]}});
	t.is(repo.read(hook), current);
	await repo.json('uninstall');
	t.is(repo.read(hook), '#!/bin/sh\necho later\n');
});

test('a block with one marker is named, and never guessed at', async t => {
	const repo = await createRepository(t);
	const text = '#!/bin/sh\n# >>> git-ait (inserted) >>>\necho mine\n';
	const before = setupFiles(repo.write({[hook]: text}));
	const {exitCode, stderr} = await repo.ait('init');
	t.is(exitCode, 1);
	t.regex(stderr, /marker lines in .*post-rewrite is missing/u);
	t.like(await repo.json('uninstall'), {hooks: {left: [repo.path(hook)]}});
	t.deepEqual(setupFiles(repo), before);
});

test('no hook is lost when another tool overwrites ours', async t => {
	const repo = await createRepository(t);
	writes('#!/usr/bin/env perl\n# older\n')(repo);
	await repo.json('init');
	writes('#!/usr/bin/env perl\n# newer\n')(repo);
	await repo.json('init');
	const {hooks: {left}} = await repo.json('uninstall');
	t.regex(repo.read(hook), /newer/u);
	t.deepEqual(left.map(file => repo.read(file)), ['#!/usr/bin/env perl\n# older\n']);
});

test('taking the block out of any script gives that script', t => {
	const block = renderBlock({block: 'ours\n', chain: ''}, 'inserted', {name: 'post-commit', chainFolder: 'x'});
	const lines = fc.array(fc.oneof(fc.string({unit: 'binary-ascii'}), fc.constantFrom('\n', '\r\n', '# >>> git-ait', '$&')));
	fc.assert(fc.property(fc.constantFrom('#!/bin/sh\n', '\n', ':'), lines, (first, rest) => {
		const script = first + rest.join('');
		const {before, after} = parseHook(insertBlock(script, block));
		t.is(before + after, script);
	}), {seed: 1});
});

import fs from 'node:fs';
import test from 'ava';
import fc from 'fast-check';
import {insertBlock, parseHook, renderBlock} from '../../source/setup/hooks/text.js';
import {hook, perl, writes} from '../helpers/existing-hooks.js';
import {setupFiles} from '../helpers/hooks.js';
import {createRepository} from '../helpers/sandbox.js';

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

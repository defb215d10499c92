// Each kind of hook that a user may have already, through init, a rebase and uninstall.
import {Buffer} from 'node:buffer';
import test from 'ava';
import {
	hook, links, perl, report, writes,
} from '../helpers/existing-hooks.js';
import {capturedHead, idleWorkspace, setupFiles} from '../helpers/hooks.js';
import {createRepository, until} from '../helpers/sandbox.js';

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

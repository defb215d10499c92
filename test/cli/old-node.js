import fs from 'node:fs';
import process from 'node:process';
import test from 'ava';
import {transform} from 'esbuild';
import {cli, projectRoot} from '../helpers/sandbox.js';
import {activated, repositoryWithAgents} from '../helpers/stand-in-agents.js';

const {engines} = JSON.parse(fs.readFileSync(`${projectRoot}/package.json`, 'utf8'));
const needs = `git ait: needs Node ${engines.node.replace('>=', '')} or later`;

/** An environment with the wrappers on PATH, and a Node that passes for this version. */
function withNode(repo, version) {
	repo.write({
		[`../${version}/pretend.cjs`]: `delete process.getBuiltinModule;
			Object.defineProperty(process.versions, 'node', {value: '${version}'});`,
	});
	const preload = repo.path(`../${version}/pretend.cjs`);
	repo.script(`../${version}/node`, `[ "$1" != --version ] || exec echo v${version}; exec '${process.execPath}' -r '${preload}' "$@"`);
	return {env: {PATH: `${repo.path(`../${version}`)}:${activated(repo).PATH}`}};
}

test('the entry file has no syntax that an old Node would stumble over', async t => {
	const source = fs.readFileSync(cli, 'utf8');
	const [lowered, asItIs] = await Promise.all(['es2017', 'esnext'].map(async target => transform(source, {target})));
	t.is(lowered.code, asItIs.code);
	t.true(source.indexOf('needs Node') < source.indexOf('require("node:'));
});

test('under too old a Node, commands say what they need, and agents and git go on working', async t => {
	const repo = await repositoryWithAgents(t);
	await repo.withOrigin();
	await repo.sh('git config ait.shareOnPush true; git ait init');
	for (const version of ['8.17.0', '18.20.0', '20.18.3']) {
		const old = withNode(repo, version);
		t.like(await repo.ait('list', old), {exitCode: 1, stdout: '', stderr: `${needs}, but ${process.execPath} is ${version}.\n`});
		t.like(await repo.start('claude', ['x'], old).done, {
			exitCode: 0,
			stdout: 'direct [x]\n',
			stderr: `${needs}, but ${repo.path(`../${version}/node`)} is v${version}, so claude runs in your checkout, unrecorded.\n`,
		});
	}

	await repo.sh('CLAUDECODE=1 git commit -q --allow-empty -m x; git push -q', withNode(repo, '18.20.0'));
	t.is(await repo.git('rev-parse', 'origin/main'), await repo.head());
});

test('a run is recorded under Node 21, and when git-ait has a newer Node of its own', async t => {
	const repo = await repositoryWithAgents(t);
	await repo.json('init');
	t.regex(await repo.must('claude', ['x'], withNode(repo, '21.7.3')), /^attempt/u);
	repo.script('../18.20.0/git-ait', `exec '${process.execPath}' '${cli}' "$@"`);
	t.regex(await repo.must('claude', ['x'], withNode(repo, '18.20.0')), /^attempt/u);
});

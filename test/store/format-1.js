// These fixtures were each written by a release, and are never made again. Every later release must open them whole.
import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {eventTypes} from '../../source/store/records/event-data.js';
import {projectRoot, createSandbox} from '../helpers/sandbox.js';

const fixture = (...parts) => path.join(projectRoot, 'fixtures', ...parts);
const answersOf = name => JSON.parse(fs.readFileSync(fixture(name, 'answers.json'), 'utf8'));

async function openBundle(t, name, refs) {
	const folder = createSandbox(t);
	await folder.sh(`git clone -q -b main '${fixture(name, 'history.bundle')}' repo; git -C repo fetch -q origin '${refs}:${refs}' 'refs/notes/*:refs/notes/*'`);
	return folder.at('repo');
}

async function expectAnswers(t, repo, name) {
	for (const [command, answer] of Object.entries(answersOf(name))) {
		const {stdout, stderr} = await repo.ait(...command.split(' '), '--json');
		t.like({stderr, answer: JSON.parse(stdout)}, {stderr: '', answer}, command);
	}
}

test('the fixtures have every type of event', async t => {
	const events = await Promise.all(['format-1', 'format-1-turns', 'format-1-review', 'format-1-evidence'].map(async name => {
		const repo = await openBundle(t, name, 'refs/ait*');
		return repo.sh('for ref in $(git for-each-ref --format="%(refname)" refs/ait/attempts refs/ait/intents refs/ait/memory refs/ait-local/private); do git show $ref:events.jsonl; done');
	}));
	const types = new Set(events.flatMap(text => text.split('\n')).map(line => JSON.parse(line).type));
	t.deepEqual([...eventTypes, 'forgotten', 'closed', 'noted', 'removed'].filter(type => !types.has(type)), []);
});

test('turns, conversations in place and their edits keep their meaning', async t => {
	const repo = await openBundle(t, 'format-1-turns', 'refs/ait*');
	await expectAnswers(t, repo, 'format-1-turns');
	await repo.sh('echo "const uncommitted = keep(forLater);" >>a.js');
	t.like(await repo.json('why', 'a.js:6'), {commit: null, prompt: 'Leave this uncommitted'});
});

test('evidence keeps its meaning, shared or not', async t => {
	const repo = await openBundle(t, 'format-1-evidence', 'refs/ait*');
	await expectAnswers(t, repo, 'format-1-evidence');
	t.deepEqual(await Promise.all(['echo kept here', 'echo sent along'].map(async name => repo.git('ait', 'show', 'shown', '--evidence', name))), ['kept here', 'sent along']);
});

test('parts, names and comments on lines keep their meaning', async t => {
	const repo = await openBundle(t, 'format-1-review', 'refs/ait*');
	await expectAnswers(t, repo, 'format-1-review');
	t.like(await repo.json('undo'), {partialLandings: [], undo: {action: 'apply', result: 'undone'}});
});

test('a history in format 1 gives the answers that it gave then', async t => {
	const repo = await openBundle(t, 'format-1', 'refs/ait*');
	await expectAnswers(t, repo, 'format-1');
	t.like(await repo.json('undo'), {undo: {result: 'undone'}});
});

test('its shared refs alone are enough for a colleague', async t => {
	const repo = await openBundle(t, 'format-1', 'refs/ait/*');
	const answers = answersOf('format-1');
	const brief = attempts => attempts.map(({id, status, intent}) => [id, status, intent.title]);
	t.deepEqual(brief(await repo.json('list')), brief(answers.list));
	t.like(await repo.json('blame', 'a'), answers['blame a']);
});

test('the optional fields keep their meaning: flaws, reliance, the stash, hooks\' changes and tombstones', async t => {
	const repo = await openBundle(t, 'format-1-optional', 'refs/ait*');
	const [formatted, popped, reliant, unmerged, marked] = answersOf('format-1-optional').list.map(({id}) => id);
	const obstacleOf = async (...command) => {
		const {stdout} = await repo.ait(...command, '--json');
		return [JSON.parse(stdout)].flat()[0].landing.obstacle;
	};

	await expectAnswers(t, repo, 'format-1-optional');

	t.deepEqual(await repo.json('memory', 'note', 'list'), []);
	t.like(await obstacleOf('apply', marked), {flaws: [{kind: 'markers', paths: ['a']}]});
	t.like(await obstacleOf('apply', unmerged), {flaws: [{kind: 'unfinished', operation: 'merge'}]});
	t.like(await obstacleOf('land', popped), {reason: 'it has lines from your stash'});
	t.regex(await repo.git('ait', 'show', reliant), /only with ignored files.*local\.js/u);
	t.regex(await repo.git('ait', 'diff', formatted), /^\+first\(a\)$/mu);
	await repo.json('undo');
	t.regex(await repo.git('ait', 'diff', formatted), /^\+first\(a\);$/mu);
});

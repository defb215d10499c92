// `fixtures/format-1` was written by the first release, and is never made again. Every later release must open it whole.
import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {eventTypes} from '../../source/store/records/event-data.js';
import {projectRoot, createSandbox} from '../helpers/sandbox.js';

const fixture = name => path.join(projectRoot, 'fixtures/format-1', name);
const answers = JSON.parse(fs.readFileSync(fixture('answers.json'), 'utf8'));

async function openBundle(t, refs) {
	const folder = createSandbox(t);
	await folder.sh(`git clone -q -b main '${fixture('history.bundle')}' repo; git -C repo fetch -q origin '${refs}:${refs}' 'refs/notes/*:refs/notes/*'`);
	return folder.at('repo');
}

test('a history in format 1 has every type of event, and gives the answers that it gave then', async t => {
	const repo = await openBundle(t, 'refs/ait*');
	const events = await repo.sh('for ref in $(git for-each-ref --format="%(refname)" refs/ait/attempts refs/ait/intents refs/ait/memory); do git show $ref:events.jsonl; done');
	const types = new Set(events.split('\n').map(line => JSON.parse(line).type));
	t.deepEqual([...eventTypes, 'forgotten', 'closed', 'noted', 'removed'].filter(type => !types.has(type)), []);
	for (const [command, answer] of Object.entries(answers)) {
		const {stdout, stderr} = await repo.ait(...command.split(' '), '--json');
		t.like({stderr, answer: JSON.parse(stdout)}, {stderr: '', answer}, command);
	}

	t.like(await repo.json('undo'), {undo: {result: 'undone'}});
});

test('its shared refs alone are enough for a colleague', async t => {
	const repo = await openBundle(t, 'refs/ait/*');
	const brief = attempts => attempts.map(({id, status, intent}) => [id, status, intent.title]);
	t.deepEqual(brief(await repo.json('list')), brief(answers.list));
	t.like(await repo.json('blame', 'a'), answers['blame a']);
});

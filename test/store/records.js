import fs from 'node:fs';
import test from 'ava';
import {openRepository} from '../../source/git/repository.js';
import {amendAttempt} from '../../source/store/records/append.js';
import {loadAttempt} from '../../source/store/lookup.js';
import {openStore} from '../../source/store/store.js';
import {
	createdLine, eventLine, plantRecord, readEventLines, recordId,
} from '../helpers/records.js';
import {createRepository, enterSandbox} from '../helpers/sandbox.js';

async function discard(repo, id, reason) {
	const store = await openStore(await openRepository(repo.root));
	return amendAttempt(store, await loadAttempt(store, id), {events: [{type: 'discarded', data: {reason}}]});
}

enterSandbox(test);

test('damaged, oversized and newer records are named, and hide no other', async t => {
	const repo = await createRepository(t);
	const own = await repo.run('echo x >>a');
	const cases = [
		['aaaa', ['{"v":'], 'a line is not JSON'],
		['bbbb', [createdLine({}, {v: 2})], 'needs a newer git-ait'],
		['cccc', [createdLine({}, {padding: 'x'.repeat(9_000_000)})], 'larger than the limit of 8 MB'],
		['dddd', {other: 'x'}, 'has no events.jsonl'],
		['eeee', [eventLine(1, 'started', {})], 'does not say how the attempt began'],
		['ffff', [createdLine({}, {mark: 'to be corrupted'})], 'is damaged'],
		['gggg', [createdLine({}, {mark: 'to be cut short'})], 'is damaged'],
	];
	await Promise.all(cases.map(async ([ending, content]) => plantRecord(repo, recordId(ending), content)));
	for (const [ending, suffix, size] of [['ffff', '', 0], ['gggg', ':events.jsonl', 60]]) {
		const object = await repo.git('rev-parse', `refs/ait/attempts/${recordId(ending)}${suffix}`);
		const file = repo.path(`.git/objects/${object.slice(0, 2)}/${object.slice(2)}`);
		fs.chmodSync(file, 0o644);
		fs.truncateSync(file, size);
	}

	await repo.git('update-ref', 'refs/ait/attempts/not-an-id', 'HEAD');
	const list = await repo.ait('list', '--json');
	t.like(list, {exitCode: 0});
	t.deepEqual(JSON.parse(list.stdout).map(({id}) => id), [own.id]);
	for (const [ending, , problem] of cases) {
		t.regex(list.stderr, new RegExp(`attempt 0000${ending} .*${problem}.* Skipped`, 'u'));
	}

	t.like(await repo.ait('show', 'bbbb'), {exitCode: 1, stderr: 'git ait: The record of attempt 0000bbbb is in format 2, which needs a newer git-ait.\n'});
	t.like(await repo.json('why', own.head), {attempts: [{id: own.id}]});
});

test('a write keeps unknown types, fields and files, even at the last clock', async t => {
	const repo = await createRepository(t);
	const id = recordId('aaaa');
	const lines = [createdLine({colour: 'red'}, {via: [1]}).replace('{', '{ '), eventLine(2 ** 48, 'future', {deep: {x: 1}})];
	await plantRecord(repo, id, {'events.jsonl': lines.join('\n'), constructor: 'kept'});
	const before = await repo.git('rev-parse', `refs/ait/attempts/${id}`);
	await discard(repo, id);
	const after = await readEventLines(repo, id);
	t.deepEqual(after.slice(0, 2), lines);
	t.is(await repo.git('show', `refs/ait/attempts/${id}:constructor`), 'kept');
	t.is(await repo.git('rev-parse', `refs/ait/attempts/${id}^`), before);
	t.like(await repo.json('show', id), {status: 'discarded', author: null, exitCode: null});

	await repo.sh(`git update-ref refs/ait/attempts/${recordId('bbbb')} ${before}^{tree}`);
	await discard(repo, recordId('bbbb'));
	await t.notThrowsAsync(repo.git('fsck', '--strict'), 'a ref to a tree does not become a parent');
});

test('writers at once each add their event', async t => {
	const repo = await createRepository(t);
	const id = recordId('aaaa');
	await plantRecord(repo, id, [createdLine()]);
	const reasons = [...'abcdef'];
	await Promise.all(reasons.map(async reason => discard(repo, id, reason)));
	const lines = await readEventLines(repo, id);
	const events = lines.slice(1).map(line => JSON.parse(line));
	t.deepEqual(events.map(({data}) => data.reason).toSorted(), reasons);
	t.deepEqual(events.map(({clock}) => clock), [2, 3, 4, 5, 6, 7]);
});

test('a damaged copy does not cost this clone its own attempt, and a newer one is not overwritten', async t => {
	const repo = await createRepository(t);
	const own = await repo.run('echo x >>a');
	const ref = `refs/ait/attempts/${own.id}`;
	await plantRecord(repo, own.id, ['garbage'], ref);
	t.deepEqual(await repo.json('show'), own);

	await plantRecord(repo, own.id, [createdLine({}, {v: 2})], ref);
	const newer = await repo.git('rev-parse', ref);
	const {stderr} = await repo.ait('list');
	t.regex(stderr, /needs a newer git-ait/u);
	t.is(await repo.git('rev-parse', ref), newer);
});

test('the cache follows refs that plain git moves, and may be damaged or deleted', async t => {
	const repo = await createRepository(t);
	const [id, head] = [recordId('aaaa'), await repo.head()];
	await plantRecord(repo, id, [createdLine()]);
	t.deepEqual(await repo.json('why'), {commit: head, attempts: []});
	await plantRecord(repo, id, [createdLine(), eventLine(2, 'applied', {head, commits: [head]})]);
	for (const damage of ['true', 'mkdir -p .git/ait/cache; echo junk >.git/ait/cache/summaries-2', 'rm -r .git/ait']) {
		await repo.sh(damage);
		t.like(await repo.json('why'), {attempts: [{id}]});
	}

	await repo.git('update-ref', '-d', `refs/ait/attempts/${id}`);
	t.deepEqual(await repo.json('why'), {commit: head, attempts: []});
});

import {setTimeout} from 'node:timers/promises';
import test from 'ava';
import {tryLock, withLock} from '../../source/system/files/lock.js';
import {thisProcess} from '../../source/system/process/owner.js';
import {createSandbox} from '../helpers/sandbox.js';

test('holders take turns, and a failure releases the lock', async t => {
	const folder = createSandbox(t);
	const steps = [];
	await Promise.allSettled(Array.from({length: 8}, async () => withLock(folder.path('lock'), async () => {
		steps.push('in');
		await setTimeout(2);
		steps.push('out');
		throw new Error('failed');
	})));
	t.is(steps.join(','), Array.from({length: 8}, () => 'in,out').join(','));
	t.false(folder.has('lock'));
});

test('a lock is taken from a dead owner whose process id is in use again, and not from a live one', t => {
	const folder = createSandbox(t).write({'lock/owner': JSON.stringify({...thisProcess(), started: 'earlier'})});
	const release = tryLock(folder.path('lock'));
	t.is(tryLock(folder.path('lock')), undefined);
	release();
	t.false(folder.has('lock'));
});

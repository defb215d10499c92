import test from 'ava';
import {createRepository} from '../helpers/sandbox.js';

test('stats count what survives, and export names the lines that an attempt wrote', async t => {
	const repo = await createRepository(t);
	const applied = await repo.run('seq 4 >>a', '--intent', 'Count', '--apply', 'auto');
	await repo.run('echo x >>b');
	const landed = await repo.head();
	await repo.commit({a: 'a\n1\n2\n3\nmine\n'});
	t.like(await repo.json('stats'), {
		groups: [{
			agent: 'shell', attempts: 2, applied: 1, applyRate: 0.5, usage: null, landedLines: 4, survivingLines: 3,
		}],
	});
	const records = await repo.git('ait', 'export', '--format', 'agent-trace');
	const {vcs, files} = JSON.parse(records);
	t.deepEqual(vcs, {type: 'git', revision: landed});
	t.deepEqual(files.map(({path, conversations: [{ranges: [range]}]}) => [path, range.start_line, range.end_line]), [['a', 2, 5]]);
	t.true(records.includes(applied.id));
});

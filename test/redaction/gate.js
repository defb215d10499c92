import test from 'ava';
import {createRepository} from '../helpers/sandbox.js';

test('commands that store text know the .env file, and its ordinary words spoil nothing', async t => {
	const repo = await createRepository(t, {files: {'database/a': 'a\n', 'big-customer/a': 'a\n', '.gitignore': '.env\n'}});
	repo.write({'.env': 'SESSION_DRIVER=database\nDB_PASSWORD=password\nCUSTOMER=big-customer\nMAILGUN=9f8g7h6j5k4l3Zx\n'});

	t.like(await repo.json('intent', 'new', 'Stop using 9f8g7h6j5k4l3Zx'), {title: 'Stop using [REDACTED]'});
	const attempt = await repo.at('big-customer').run('echo hi >made', '--prompt', 'Add password reset to the database');
	await repo.json('apply');

	t.deepEqual(attempt.files.map(({path}) => path), ['big-customer/made']);
	t.is(await repo.git('log', '-1', '--format=%s', '--name-only'), 'Add password reset to the database\n\nbig-customer/made');
	t.notRegex(await repo.allObjects(), /9f8g7h6j5k4l3Zx/u);
});

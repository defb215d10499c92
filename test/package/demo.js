import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {createSandbox, projectRoot} from '../helpers/sandbox.js';

test('the demo makes six real attempts, apart from the user\'s settings, and leaves a way in', async t => {
	const folder = createSandbox(t);
	const temporary = folder.at('a folder');
	fs.mkdirSync(temporary.root);
	const home = fs.readdirSync(folder.path('home'), {recursive: true});
	const output = await folder.must('node', [path.join(projectRoot, 'fixtures', 'demo.js')], {env: {TMPDIR: temporary.root, GIT_DIR: folder.path('elsewhere')}});
	t.regex(output, /Notes \(ait\):\n +ait: \w+ \S+ Fix token expiry/u);
	t.deepEqual(fs.readdirSync(folder.path('home'), {recursive: true}), home);
	t.false(folder.has('elsewhere'));

	const [, launcher] = /^(.*?) +# open the browser$/mu.exec(output);
	const attempts = JSON.parse(await folder.sh(`${launcher} list --json`));
	t.deepEqual(attempts.map(({status}) => status), ['succeeded', 'succeeded', 'succeeded', 'applied', 'discarded', 'failed']);
	t.deepEqual(attempts.slice(0, 2).map(({checks}) => checks[0].passed), [true, false]);
	t.deepEqual(attempts[3].checks, [{command: 'node check.js', passed: true}]);

	await folder.sh(/^rm -rf .*$/mu.exec(output)[0]);
	t.deepEqual(fs.readdirSync(temporary.root), []);
});

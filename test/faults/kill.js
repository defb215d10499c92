// A kill at one chosen git call. `kill.break.js` tries them all.
import test from 'ava';
import {withGitShim} from '../helpers/faults.js';
import {createRepository} from '../helpers/sandbox.js';

test('a rebase that is killed before its files are changed does not take the old ones for its work', async t => {
	const repo = await createRepository(t);
	await repo.run('echo agent-work >>a; mkdir -p deep; echo new >deep/c');
	await repo.commit({moved: 'on\n'});
	await repo.sh('echo staged >>b; git add b; echo unstaged >>b; echo untracked >mine');
	t.like(await withGitShim(repo, 'case "$*" in *"read-tree --reset -u"*) kill -9 -"$PRODUCT"; exit 1; esac', ['rebase', 'latest']), {signal: 'SIGKILL'});
	const {files} = await repo.json('apply');
	t.deepEqual(files.map(file => file.path), ['a', 'deep/c']);
	t.is(repo.read('moved'), 'on\n');
});

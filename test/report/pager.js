import test from 'ava';
import {createRepository} from '../helpers/sandbox.js';
import {openTerminal} from '../helpers/terminal.js';

test('diff, show, logs and blame use git\'s pager and colour settings', async t => {
	const repo = await createRepository(t);
	await repo.run(String.raw`printf 'new\033[2J\n' >a; echo printed`, '--intent', 'Reword');
	await repo.git('config', 'core.pager', 'sed "s/^/paged:/"');
	const shown = async (...arguments_) => {
		const terminal = openTerminal(repo, 'git', arguments_);
		await terminal.done;
		return terminal.raw;
	};

	const [diff, show, logs, blame, plain, unpaged] = await Promise.all([['ait', 'diff'], ['ait', 'show'], ['ait', 'logs'], ['ait', 'blame', 'a'], ['-c', 'color.diff=never', 'ait', 'diff'], ['--no-pager', 'ait', 'diff']].map(async command => shown(...command)));
	t.true(diff.includes('paged:\u001B[32m+new^[[2J'));
	t.true([show, logs, blame].every(text => text.startsWith('paged:')));
	t.true(plain.includes('paged:+new^[[2J'));
	t.false(unpaged.includes('paged:'));
	t.regex(await repo.git('-c', 'color.ui=always', 'ait', 'diff'), /\[32m\+new\^\[\[2J/u);
});

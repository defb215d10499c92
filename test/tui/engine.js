import {nodegitTest} from '../helpers/nodegit.js';
import {createRepository} from '../helpers/sandbox.js';
import {keys, openTerminal} from '../helpers/terminal.js';

/** Opens `git ait` behind a git that logs its arguments. `takeCalls` gives those since it was last called. */
async function openLogged(repo, ...arguments_) {
	const git = await repo.sh('command -v git');
	const log = repo.path('../git-calls');
	// A `cat-file` stays up between questions, so those are logged too.
	repo.script('../shim/git', `
		echo "$*" >> '${log}'
		case "$*" in *--batch-command*) tee -a '${log}' | '${git}' "$@"; exit;; esac
		exec '${git}' "$@"`);
	const env = {AIT_READER: 'nodegit', PATH: `${repo.path('../shim')}:${repo.sandbox.env.PATH}`};
	const terminal = openTerminal(repo, 'git-ait', arguments_, {columns: 110, rows: 44, env});
	let seen = 0;
	function takeCalls() {
		const text = repo.read('../git-calls').slice(seen);
		seen += text.length;
		return text.split(/[\n\0]/u);
	}

	return {terminal, takeCalls};
}

const isRead = call => /^(?:contents|info) |\b(?:cat-file|ls-tree|show|log) |diff-tree .*--patch/u.test(call);

nodegitTest('once nodegit is loaded, no tab has git read an object or a diff', async t => {
	const repo = await createRepository(t);
	const older = await repo.run('echo older > a; echo printed; git commit -qam "Reword a"', '--prompt', 'Please reword');
	await repo.run('echo newer > a', '--intent', 'Newer');
	const {terminal, takeCalls} = await openLogged(repo);
	await terminal.waitFor(/Newer .*clean.*\n.*clean[^]* nodegit$/u);
	t.true(takeCalls().some(call => isRead(call)), 'Git reads for the first frame');

	await terminal.type('j').waitFor(`${older.head.slice(0, 7)} Reword a`);
	await terminal.type('2').waitFor('+older');
	await terminal.type('3').waitFor(/│ Prompt.*\n│ +Please reword/u);
	await terminal.type('4').waitFor('│ printed');
	await terminal.type('5').waitFor(/What checkpoint \d changed[^]*\+older/u);
	await terminal.type('mkm', keys.enter).waitFor(/In common +a[^]*-older.*\n.*\+newer/u);
	await terminal.type('q1/reword', keys.enter).waitFor('1 of 1');

	// An attempt that is made meanwhile, with an edit in its workspace that no commit holds.
	const later = await repo.run('echo later > c', '--intent', 'Reword later');
	await repo.sh(`echo unsaved > '${later.workspace}/c'`);
	await terminal.waitFor(/Reword later .*clean/u);
	t.regex(await terminal.type('g2').waitFor('+unsaved'), / nodegit$/u);
	t.deepEqual(takeCalls().filter(call => isRead(call)), []);

	await terminal.type('d', keys.enter).waitFor('Discarded');
	t.true(takeCalls().some(call => isRead(call)), 'Git reads for an action');
});

nodegitTest('the browser that blame opens reads through nodegit too', async t => {
	const repo = await createRepository(t);
	await repo.run('echo written >> a', '--prompt', 'Please extend a', '--apply', 'auto');
	const {terminal, takeCalls} = await openLogged(repo, 'blame', 'a', '--interactive');
	await terminal.waitFor('No recorded attempt wrote this line');
	await terminal.type('n', keys.enter).waitFor(/ nodegit$/u);
	await terminal.type('q').waitFor('open its attempt');
	takeCalls();
	await terminal.type(keys.enter).waitFor(/│ Prompt.*\n│ +Please extend a/u);
	await terminal.type('2').waitFor('+written');
	t.deepEqual(takeCalls().filter(call => isRead(call)), []);
});

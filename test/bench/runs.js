// What a run, a commit and a blame cost, whatever the history.
import {report, bareNode, reportInN} from './machine.js';

export const oneLineEdit = ['git', 'ait', 'run', '--', 'sh', '-c', 'echo x >>a'];

export const manyFiles = 'echo a >a; for d in $(seq 200); do mkdir d$d; for f in $(seq 100); do echo "file $d $f" >d$d/$f; done; done';

export function measureCommit(machine, work, target = 1.5) {
	const commit = ['git', '-c', 'gc.auto=0', 'commit', '-qam', 'More'];
	const [without, withHooks] = machine.time([{before: 'echo x >>b; mv .git/hooks .git/off', command: commit, after: 'mv .git/off .git/hooks'}, {before: 'echo x >>b; mv .git/hooks .git/off; mv .git/off .git/hooks', command: commit}], 31);
	report(work, withHooks / without, '× without', {target, detail: `${withHooks.toFixed(1)} against ${without.toFixed(1)} ms`});
}

function measureLargeRepository(machine) {
	machine.enter('large', manyFiles);
	const byHand = {command: ['sh', '-ec', 'git worktree add -q --detach ../hand; cd ../hand; echo x >>a; git add -A; git -c gc.auto=0 commit -qm x'], after: 'git worktree remove ../hand'};
	// Git reads a file in full while it is as new as the index, so a spare is given a second to age.
	const [hand, cold, warm] = machine.time([byHand, {before: 'rm -rf .git/ait/spares', command: oneLineEdit, after: 'git ait discard; sleep 1'}, {command: oneLineEdit, after: 'git ait discard'}], 3);
	report('run, 20,000 files, spare workspace', warm / hand, '× by hand', {target: 0.6, detail: `${warm.toFixed(0)} against ${hand.toFixed(0)} ms`});
	report('run, 20,000 files, no spare', cold / hand, '× by hand', {target: 1.3, detail: `${cold.toFixed(0)} against ${hand.toFixed(0)} ms`});
}

function measureBlame(machine) {
	machine.enter('blamed', 'seq 2000 >long');
	machine.sh('for n in $(seq 10); do git ait run --apply auto -- sed -i "$((n * 150)),+50s/$/ agent $n/" long; sed -i "$((n * 150 + 80)),+20s/$/ person/" long; git commit -qam Mine; done');
	const [n, plain, ours] = machine.time([bareNode, ['git', 'blame', 'long'], ['git', 'ait', 'blame', 'long']]);
	report('blame, 2,000 lines, beyond git blame', (ours - plain) / n, 'N', {target: 3, detail: `${ours.toFixed(0)} against ${plain.toFixed(0)} ms`});
}

function measureStorage(machine) {
	machine.enter('stored');
	const size = () => Number(machine.sh('git gc -q --prune=now; cat .git/objects/pack/*.pack | wc -c'));
	const before = size();
	machine.sh('git init -q --bare ../stored.git; git remote add origin ../stored.git; git push -qu origin main; for n in $(seq 20); do git ait run -m "Change number $n" -- sh -c "echo $n >>a; echo done"; done');
	const refs = prefix => Number(machine.sh(`git for-each-ref '${prefix}' | wc -l`)) / 20;
	report('stored for each attempt, packed', (size() - before) / 20, 'bytes', {detail: `${refs('refs/ait*/**')} refs, ${refs('refs/ait/')} of them shared`});
}

export function measureRuns(machine) {
	machine.enter('small');
	machine.sh('git ait init');
	reportInN(machine, 'run, small repo', oneLineEdit, 4);
	measureCommit(machine, 'git commit with hooks');
	report('peak memory, a run that prints 1 GB', machine.peak('git ait run -- sh -c "yes 0123456789012345678901234567890123456789 | head -c 1000000000" >/dev/null'), 'MB', {target: 200});
	measureBlame(machine);
	measureStorage(machine);
	measureLargeRepository(machine);
}

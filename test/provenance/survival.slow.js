import test from 'ava';
import {createStory, noted, wrongLines} from '../helpers/owners.js';

const todo = script => `GIT_EDITOR=true GIT_SEQUENCE_EDITOR="sed -i.old '${script}'" git rebase -qi origin/main`;
const mine = 'echo "person wrote more" >>a; sed -i.old "s/one wrote x 2/person wrote over it/" a; rm a.old';
const upstream = change => `git switch -qc up origin/main; ${change}; git commit -qam up; git switch -q main`;

// Each starts from three applied commits: two by `one`, in a and c, then one by `two`, in b.
const rewrites = {
	amend: ['echo "person wrote more" >>b; sed -i.old "s/two wrote z 2/person wrote over it/" b; rm b.old; git commit -qa --amend -m other', ['two']],
	reorder: [todo('1{h;d;};3G'), ['one']],
	'squash and fixup': [`${mine}; git commit -qam mine; ${todo('2s/pick/squash/;3,4s/pick/fixup/')}`, ['one', 'two']],
	split: [`${todo('3s/pick/edit/')}; git reset -q HEAD^; cp b ../b; head -14 ../b >b; git commit -qam half; cp ../b b; git commit -qam rest; git rebase --continue`, ['two']],
	'a rebase with a conflict': [`${upstream('echo "person wrote first" >>b')}; git rebase up || :; grep -v '^[<=>]' b | sed 's/two wrote z 1/person wrote over it/' >../b; cp ../b b; git add b; GIT_EDITOR=true git rebase --continue`, ['two']],
	'a rebase over a rename': [`${upstream('git mv b moved')}; git rebase -q up`, ['two']],
	'cherry-pick': [`${upstream('sed -i.old 1d a; rm a.old')}; git switch -q up; git cherry-pick origin/main..main`, ['two']],
	'merge --squash': [`git switch -qc up origin/main; git merge -q --squash main; ${mine}; git commit -qam all`, ['one', 'two']],
	'reset --soft': [`git reset -q --soft origin/main; ${mine}; git commit -qam all`, ['one', 'two']],
	'format-patch and am': [`${upstream('sed -i.old 1d a; rm a.old')}; git switch -q up; git format-patch --stdout origin/main..main | git am -q`, ['two']],
};

test.serial('every line keeps its owner through each rewrite, with hooks at once and without them from content', async t => {
	const {repo: original, attempt} = await createStory(t);
	await attempt('one', 'add a x; add c y');
	await original.json('apply');
	await attempt('two', 'add b z');
	await original.json('apply');
	for (const [index, [name, [script, notes]]] of Object.entries(rewrites).entries()) {
		await Promise.all([true, false].map(async hasHooks => {
			const repo = original.at(`../${index}-${hasHooks}/repo`);
			await original.sh(`mkdir ../${index}-${hasHooks}; cp -a . '${repo.root}'`);
			await repo.sh(`${hasHooks ? '' : 'git config core.hooksPath /dev/null;'} ${script}; ${hasHooks ? '' : 'git ait relink'}`);
			t.deepEqual(await noted(repo), notes, `${name}, hooks: ${hasHooks}`);
			t.deepEqual(await wrongLines(repo, ['one', 'two']), [], `${name}, hooks: ${hasHooks}`);
		}));
	}
});

import {createRepository} from './sandbox.js';

export const commit = name => `echo ${name} >${name}; git add ${name}; git commit -qm ${name}`;

/** `main` is two commits past the tag `v1`: one changes `a`, and one adds `mine`. The branch `other` changes `a` too. */
export async function createDiverged(t) {
	const repo = await createRepository(t, {files: {a: 'a\n', b: 'b\n', '.gitignore': 'lib/\ndist/\n*.log\nnode_modules\n'}});
	await repo.sh(`
		git tag v1
		git switch -qc other; echo theirs >a; git commit -qam theirs
		git switch -q main; echo ours >a; git commit -qam ours; ${commit('mine')}
	`);
	return repo;
}

export const pathsOf = ({files}) => files.map(({path}) => path).join(' ');

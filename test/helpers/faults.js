import {spawnSync} from 'node:child_process';
import os from 'node:os';
import process from 'node:process';
import {findProgram} from './programs.js';

/** Runs `git-ait` with `script` ahead of each git call. That knows the real git as `$git`, and the product's process as `$PRODUCT`. */
export async function withGitShim(repo, script, arguments_) {
	repo.script('../shim/git', `git='${findProgram('git')}'\n${script}\nexec "$git" "$@"`);
	return repo.start('sh', ['-c', 'PRODUCT=$$ exec git-ait "$@"', 'sh', ...arguments_], {env: {PATH: `${repo.path('../shim')}:${repo.sandbox.env.PATH}`}}).done;
}

/** What `git fsck` finds wrong. Objects that nothing names do no harm. */
export async function fsckFaults(folder) {
	const {exitCode, stdout, stderr} = await folder.start('git', ['fsck', '--strict', '--no-dangling', '--no-progress']).done;
	return `${exitCode || ''}${stdout}${stderr}`;
}

const ownMounts = [...(process.getuid() === 0 ? [] : ['--map-root-user']), '--mount'];

/** Containers and some distributions forbid it. */
export const canMount = spawnSync('unshare', [...ownMounts, 'mount', '-t', 'tmpfs', 'none', os.tmpdir()]).status === 0;

/** Runs a script where it can mount, without touching the machine's own mounts. */
export const withOwnMounts = async (folder, script) => folder.must('unshare', [...ownMounts, 'sh', '-ec', script]);

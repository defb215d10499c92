// What `unshare` needs to run a program where there is no network but loopback.
import {spawnSync} from 'node:child_process';
import os from 'node:os';
import process from 'node:process';

/** `ip` is in an sbin folder on some systems. */
export const env = {...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin`};

const {uid, gid} = os.userInfo();
const withLoopback = ['--net', 'sh', '-ec', 'ip link set lo up; exec "$@"', 'sh'];

/** An ordinary user is root only to bring loopback up, so that the programs run as they would for that user. */
export const isolation = uid === 0 ? withLoopback : ['--map-root-user', ...withLoopback, 'unshare', `--map-user=${uid}`, `--map-group=${gid}`];

export function fail(message) {
	console.error(message);
	process.exit(1); // eslint-disable-line unicorn/no-process-exit
}

export function requireNamespace() {
	const {status, error, stderr} = spawnSync('unshare', [...isolation, 'true'], {env, encoding: 'utf8'});
	if (status !== 0) {
		fail(`The real programs run only in a network namespace of their own, and none could be made: ${error?.message ?? stderr.trim()}\n`
			+ 'That takes Linux, unshare (util-linux), ip (iproute2), and either root or unprivileged user namespaces. Nothing was started.');
	}
}

// A scratch folder with the package installed, and the means to time commands in it.
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import process from 'node:process';
import {createSandbox, projectRoot} from '../helpers/sandbox.js';

const rounds = Number(process.env.AIT_BENCH_ROUNDS ?? 7);

export const median = values => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

export const bareNode = ['node', '-e', ''];

class Bench {
	constructor(folder, remove) {
		Object.assign(this, {folder, remove});
	}

	/** Makes a repository with one commit, and moves into it. */
	enter(name, fill = 'echo a >a; echo b >b') {
		this.folder = this.folder.sandbox.folder;
		this.sh(`git init -q ${name}; cd ${name}; ${fill}; git add -A; git -c gc.auto=0 commit -qm First; git gc -q`);
		this.folder = this.folder.at(name);
	}

	execute([program, ...arguments_], env) {
		const {status, stdout, stderr} = spawnSync(program, arguments_, {
			cwd: this.folder.root, env: {...process.env, ...env}, encoding: 'utf8', maxBuffer: 2 ** 30,
		});
		if (status !== 0) {
			throw new Error(`${program} ${arguments_.join(' ')} exited with ${status}\n${stderr}`);
		}

		return stdout.trim();
	}

	sh(script, env) {
		return this.execute(['sh', '-ec', script], env);
	}

	/** The median milliseconds of each command. They take turns, after one round that is not counted. `before` and `after` are not timed. */
	time(cases, count = rounds) {
		const times = cases.map(() => []);
		for (let round = 0; round <= count; round++) {
			for (const [index, item] of cases.entries()) {
				const {command, before, after} = Array.isArray(item) ? {command: item} : item;
				this.sh(before ?? ':');
				const start = performance.now();
				this.execute(command);
				times[index].push(performance.now() - start);
				this.sh(after ?? ':');
			}
		}

		return times.map(list => median(list.slice(1)));
	}

	/** The peak resident megabytes of the git-ait process in a script. */
	peak(script) {
		const top = this.folder.sandbox.folder.write({'peak.cjs': 'process.on("exit", () => require("fs").writeFileSync(__dirname + "/peak", String(process.resourceUsage().maxRSS)));'});
		this.sh(script, {NODE_OPTIONS: `--require=${top.path('peak.cjs')}`});
		return Number(top.read('peak')) / 1024;
	}
}

export function report(work, figure, unit, {target, detail} = {}) {
	const verdict = target === undefined ? '' : `${figure <= target ? 'met' : 'MISSED'} (≤ ${Number(target.toFixed(2))})`;
	console.log(`${work.padEnd(50)} ${`${figure.toFixed(figure < 20 ? 2 : 0)} ${unit}`.padEnd(18)} ${verdict.padEnd(18)} ${detail ?? ''}`.trimEnd());
}

/** Times a command against `node -e ""`. */
export function reportInN(machine, work, item, target) {
	const [n, time] = machine.time([bareNode, item], item.rounds);
	report(work, time / n, 'N', {target, detail: `${time.toFixed(0)} ms, N ${n.toFixed(0)} ms`});
}

/** From here on this process has the sandbox's environment too, so that the store's own code can be called. */
export function installPackage() {
	let remove;
	const folder = createSandbox({
		teardown(work) {
			remove = work;
		},
	});
	const npm = (...arguments_) => {
		const {status, stdout} = spawnSync('npm', [...arguments_, '--silent', '--ignore-scripts'], {cwd: projectRoot, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit']});
		if (status !== 0) {
			throw new Error(`npm ${arguments_[0]} failed.`);
		}

		return stdout.trim();
	};

	fs.rmSync(folder.path('bin/git-ait'));
	npm('install', '--global', '--prefer-offline', `--prefix=${folder.root}`, folder.path(npm('pack', `--pack-destination=${folder.root}`)));
	for (const name of Object.keys(process.env)) {
		delete process.env[name];
	}

	Object.assign(process.env, folder.sandbox.env);
	return new Bench(folder, remove);
}

// The name git-ait is not ours on any registry, so an upgrade comes only from a place that the user has named.
import path from 'node:path';
import process from 'node:process';
import * as v from 'valibot';
import {Failure, usageFailure} from '../system/failure.js';
import {
	exists, inspect, readText, realPath,
} from '../system/files/read.js';
import {writeAtomically} from '../system/files/write.js';
import {xdgDirectory} from '../system/files/xdg.js';
import {findExecutable} from '../system/process/executable.js';
import {withInterruption} from '../system/process/interruption.js';
import {launchDirectly} from '../system/process/launch.js';
import {parseJson} from '../system/text/json.js';
import {oneLine} from '../system/text/printable.js';
import {quoteCommand} from '../system/text/shell-quote.js';
import {loadProblem} from './health/machine.js';

/** `home` is the clone, npm's global prefix, or the project that depends on us. */
export type Installation = {kind: 'clone' | 'global' | 'project' | 'other'; home: string};

export type Step = {directory: string; command: string[]};

export type UpgradePlan = {installation: Installation} & ({kind: 'ready'; source: string; steps: Step[]} | {kind: 'unknown'; reason: string; hint: string});

const specs = v.optional(v.record(v.string(), v.string()), {});
const manifestSchema = v.object({
	name: v.optional(v.string()), version: v.optional(v.string()), dependencies: specs, devDependencies: specs,
});

const manifestIn = (folder: string) => parseJson(manifestSchema, readText(path.join(folder, 'package.json')));

const specIn = (project: string) => manifestIn(project)?.dependencies['git-ait'] ?? manifestIn(project)?.devDependencies['git-ait'];

const isGitUrl = (source: string) => /^(?:git\+(?:https|ssh|file):\/\/|(?:github|gitlab|bitbucket):)\S+$/u.test(source);

function findInstallation(root: string): Installation {
	const above = path.dirname(path.dirname(root));
	if (path.basename(path.dirname(root)) !== 'node_modules') {
		return {kind: exists(path.join(root, '.git')) && exists(path.join(root, 'source')) ? 'clone' : 'other', home: root};
	}

	const hasOtherManager = /\/(?:_npx|\.pnpm|\.?yarn|\.bun|\.volta)\//u.test(root) || ['yarn.lock', 'pnpm-lock.yaml', 'bun.lock', 'bun.lockb'].some(name => exists(path.join(above, name)));
	if (!hasOtherManager && specIn(above) !== undefined) {
		return {kind: 'project', home: above};
	}

	return !hasOtherManager && path.basename(above) === 'lib' ? {kind: 'global', home: path.dirname(above)} : {kind: 'other', home: root};
}

const sourcePath = () => path.join(xdgDirectory('XDG_STATE_HOME'), 'upgrade-source');

/** Npm keeps no note of where a global package came from, so the last upgrade leaves one. */
function knownSource({kind, home}: Installation): string | undefined {
	if (kind === 'global') {
		return readText(sourcePath());
	}

	// A version range would be looked up in the registry.
	const spec = specIn(home) ?? '';
	if (spec.startsWith('file:')) {
		return path.resolve(home, spec.slice('file:'.length));
	}

	return isGitUrl(spec) ? spec : undefined;
}

function installSteps({kind, home}: Installation, source: string): Step[] {
	const install = (...words: string[]) => ({directory: home, command: ['npm', 'install', ...(kind === 'global' ? ['--global', '--prefix', home] : []), ...words]});
	if (isGitUrl(source)) {
		// Npm builds a git URL through its scripts, and without `--install-links` would link a folder that it then deletes.
		return [install('--install-links', source)];
	}

	const keepsNodegit = loadProblem('nodegit') === undefined ? [] : ['--ignore-scripts'];
	const found = inspect(realPath(source) ?? source);
	if (found?.isFile() && /\.(?:tgz|tar\.gz)$/u.test(source)) {
		return [install(...keepsNodegit, source)];
	}

	const manifest = found?.isDirectory() ? manifestIn(source) : undefined;
	if (manifest?.name !== 'git-ait' || manifest.version === undefined) {
		throw usageFailure(`${oneLine(source)} is not a clone of git-ait, a .tgz file or a git+https, git+ssh or git+file URL.`, 'Nothing was installed. Name one with --from.');
	}

	return [{directory: source, command: ['npm', 'pack', '--silent']}, install(...keepsNodegit, path.join(source, `git-ait-${manifest.version}.tgz`))];
}

export function planUpgrade(root: string, from: string | undefined): UpgradePlan {
	const installation = findInstallation(root);
	const {kind, home} = installation;
	if (kind === 'other') {
		return {
			installation, kind: 'unknown', reason: `This copy, in ${home}, is neither a clone nor one that npm keeps.`, hint: 'Install it again the way you did at first, from a newer clone or package file.',
		};
	}

	if (kind === 'clone') {
		if (from !== undefined) {
			throw usageFailure(`This git-ait runs from the clone in ${home}, which is upgraded by pulling; leave out --from.`);
		}

		return {
			installation, kind: 'ready', source: home, steps: [['git', 'pull', '--ff-only'], ['npm', 'run', 'build']].map(command => ({directory: home, command})),
		};
	}

	const source = from === undefined || isGitUrl(from) ? from ?? knownSource(installation) : path.resolve(from);
	if (source === undefined) {
		return {
			installation,
			kind: 'unknown',
			reason: `Npm installed this copy ${kind === 'global' ? 'globally' : 'for the project'} in ${home}, but where it came from is not known. A package named git-ait on a registry is not this one.`,
			hint: 'Name an up-to-date clone, a package file or a git URL: git ait upgrade --from SOURCE',
		};
	}

	return {
		installation, kind: 'ready', source, steps: installSteps(installation, source),
	};
}

export const describeStep = ({directory, command}: Step) => `cd ${quoteCommand([directory])} && ${quoteCommand(command)}`;

export async function runUpgrade({installation, source, steps}: Extract<UpgradePlan, {kind: 'ready'}>, notify: (message: string) => void): Promise<void> {
	const missing = steps.find(({directory, command}) => !findExecutable(command[0]!, directory));
	if (missing) {
		throw new Failure(`${missing.command[0]} is not on PATH.`, {hint: 'Nothing was changed.'});
	}

	const environment = {...process.env, GIT_DIR: undefined, GIT_WORK_TREE: undefined};
	for (const step of steps) {
		notify(describeStep(step));
		const {exitCode} = await withInterruption(async interruption => launchDirectly({...step, environment, interruption}, process.stderr));
		if (exitCode !== 0) {
			throw new Failure(`${step.command.slice(0, 2).join(' ')} failed with status ${exitCode}, so git-ait was not upgraded.`, {hint: 'Your repositories were not touched.'});
		}
	}

	if (installation.kind === 'global') {
		writeAtomically(sourcePath(), source, 0o600);
	}
}

export const installedVersion = (root: string) => manifestIn(root)?.version;

// The name git-ait is not ours on any registry, so an upgrade comes only from a place that the user has named.
import path from 'node:path';
import process from 'node:process';
import {Failure, usageFailure} from '../system/failure.js';
import {inspect, readText, realPath} from '../system/files/read.js';
import {writeAtomically} from '../system/files/write.js';
import {xdgDirectory} from '../system/files/xdg.js';
import {findExecutable} from '../system/process/executable.js';
import {withInterruption} from '../system/process/interruption.js';
import {launchDirectly} from '../system/process/launch.js';
import {oneLine} from '../system/text/printable.js';
import {quoteCommand} from '../system/text/shell-quote.js';
import {loadProblem} from './health/native-packages.js';
import {
	dependencySpec, findInstallation, manifestIn, type Installation,
} from './installation.js';

export type Step = {directory: string; command: [program: string, ...arguments_: string[]]};

type ReadyPlan = {kind: 'ready'; installation: Installation; source: string; steps: Step[]};

export type UpgradePlan = ReadyPlan | {kind: 'unknown'; installation: Installation; reason: string; hint: string};

const isGitUrl = (source: string) => /^(?:git\+(?:https|ssh|file):\/\/|(?:github|gitlab|bitbucket):)\S+$/u.test(source);

/** Npm keeps no note of where a global package came from, so each upgrade leaves one here. */
const lastSourcePath = () => path.join(xdgDirectory('XDG_STATE_HOME'), 'upgrade-source');

function knownSource({kind, home}: Installation): string | undefined {
	if (kind === 'global') {
		return readText(lastSourcePath());
	}

	const spec = dependencySpec(home) ?? '';
	if (spec.startsWith('file:')) {
		return path.resolve(home, spec.slice('file:'.length));
	}

	// A version range is no source: npm would look it up in the registry.
	return isGitUrl(spec) ? spec : undefined;
}

function chooseSource(installation: Installation, from: string | undefined): string | undefined {
	if (from === undefined) {
		return knownSource(installation);
	}

	return isGitUrl(from) ? from : path.resolve(from);
}

function installSteps({kind, home}: Installation, source: string): Step[] {
	const place = kind === 'global' ? ['--global', '--prefix', home] : [];
	const install = (...words: string[]): Step => ({directory: home, command: ['npm', 'install', ...place, ...words]});
	if (isGitUrl(source)) {
		// Npm builds a git URL through its scripts. Without `--install-links` it links a folder that it then deletes.
		return [install('--install-links', source)];
	}

	// Scripts compile nodegit, which only those who have it now will want.
	const scriptFlags = loadProblem('nodegit') === undefined ? [] : ['--ignore-scripts'];
	const found = inspect(realPath(source) ?? source);
	if (found?.isFile() && /\.(?:tgz|tar\.gz)$/u.test(source)) {
		return [install(...scriptFlags, source)];
	}

	const manifest = found?.isDirectory() ? manifestIn(source) : undefined;
	if (manifest?.name !== 'git-ait' || manifest.version === undefined) {
		throw usageFailure(
			`${oneLine(source)} is not a clone of git-ait, a .tgz file or a git+https, git+ssh or git+file URL.`,
			'Nothing was installed. Name one with --from.',
		);
	}

	return [
		{directory: source, command: ['npm', 'pack', '--silent']},
		install(...scriptFlags, path.join(source, `git-ait-${manifest.version}.tgz`)),
	];
}

function planForClone(installation: Installation, from: string | undefined): UpgradePlan {
	const {home} = installation;
	if (from !== undefined) {
		const reason = `This git-ait runs from the clone in ${home}, which is upgraded by pulling`;
		throw usageFailure(`${reason}; leave out --from.`);
	}

	const steps: Step[] = [
		{directory: home, command: ['git', 'pull', '--ff-only']},
		{directory: home, command: ['npm', 'run', 'build']},
	];
	return {
		kind: 'ready', installation, source: home, steps,
	};
}

function planForNpm(installation: Installation, from: string | undefined): UpgradePlan {
	const source = chooseSource(installation, from);
	if (source !== undefined) {
		return {
			kind: 'ready', installation, source, steps: installSteps(installation, source),
		};
	}

	const how = installation.kind === 'global' ? 'globally' : 'for the project';
	return {
		kind: 'unknown',
		installation,
		reason: `Npm installed this copy ${how} in ${installation.home}, but where it came from is not known. `
			+ 'A package named git-ait on a registry is not this one.',
		hint: 'Name an up-to-date clone, a package file or a git URL: git ait upgrade --from SOURCE',
	};
}

export function planUpgrade(root: string, from: string | undefined): UpgradePlan {
	const installation = findInstallation(root);
	if (installation.kind === 'other') {
		return {
			kind: 'unknown',
			installation,
			reason: `This copy, in ${installation.home}, is neither a clone nor one that npm keeps.`,
			hint: 'Install it again the way you did at first, from a newer clone or package file.',
		};
	}

	return installation.kind === 'clone' ? planForClone(installation, from) : planForNpm(installation, from);
}

export const describeStep = ({directory, command}: Step) =>
	`cd ${quoteCommand([directory])} && ${quoteCommand(command)}`;

async function runStep(step: Step): Promise<void> {
	const environment = {...process.env, GIT_DIR: undefined, GIT_WORK_TREE: undefined};
	const {exitCode} = await withInterruption(async interruption =>
		launchDirectly({...step, environment, interruption}, process.stderr));
	if (exitCode !== 0) {
		const name = step.command.slice(0, 2).join(' ');
		throw new Failure(`${name} failed with status ${exitCode}, so git-ait was not upgraded.`, {
			hint: 'Your repositories were not touched.',
		});
	}
}

export async function runUpgrade({installation, source, steps}: ReadyPlan, notify: (message: string) => void) {
	const missing = steps.find(({directory, command}) => !findExecutable(command[0], directory));
	if (missing) {
		throw new Failure(`${missing.command[0]} is not on PATH.`, {hint: 'Nothing was changed.'});
	}

	for (const step of steps) {
		notify(describeStep(step));
		await runStep(step);
	}

	if (installation.kind === 'global') {
		writeAtomically(lastSourcePath(), source, 0o600);
	}
}

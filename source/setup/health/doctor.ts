// `git ait doctor`: runs every check, and mends what it can.
//
// machine.ts, native-packages.ts   git, Node, the shell scripts and the addons; build-nodegit.ts compiles one
// hooks.ts, agents.ts, in-place.ts what `init` installed
// nesting.ts, records.ts           where workspaces are, and the history
// status.ts                        the short form of it all, for `git ait status`
import {openProject, type OpenOptions} from '../../attempts/open-project.js';
import type {Notify, Project} from '../../attempts/project.js';
import {defaultSettings} from '../../config/settings.js';
import {resolveCommit} from '../../git/commands/revision-range.js';
import {NoRepository} from '../../git/repository.js';
import {Failure, messageOf} from '../../system/failure.js';
import {knownAdapters} from '../wrappers/agent-programs.js';
import {checkAgent, checkObsolete, surveyAgents} from './agents.js';
import {fine, type Finding, type ShowProgress} from './finding.js';
import {checkHooks, isInitialised} from './hooks.js';
import {checkInPlace} from './in-place.js';
import {checkMachine} from './machine.js';
import {checkNesting} from './nesting.js';
import {checkRecords} from './records.js';

const noCommits: Finding = {
	check: 'repository',
	level: 'warning',
	summary: 'no commits yet',
	cost: 'No attempt can start, and wrapped agents run unrecorded.',
	remedy: ['Make a first commit.'],
};

const brokenSettings = (summary: string): Finding => ({
	check: 'settings',
	level: 'fault',
	summary,
	cost: 'No attempt can start, so wrapped agents do not either.',
	remedy: ['Mend that file. Meanwhile, AIT_DISABLE=1 runs an agent unrecorded.'],
});

const unapprovedSettings = (keys: readonly string[]): Finding => ({
	check: 'settings',
	level: 'warning',
	summary: `not approved: ${keys.join(', ')}`,
	cost: 'Attempts run without them.',
	remedy: ['Read them with git ait trust --dry-run, then: git ait trust'],
});

const unusableRepository = ({message, hint}: Failure): Finding => ({
	check: 'repository',
	level: 'fault',
	summary: message,
	cost: 'git ait cannot work here.',
	remedy: hint === undefined ? undefined : [hint],
});

async function checkSettings(project: Project, fault: string | undefined): Promise<Finding[]> {
	const {repository} = project;
	if (fault !== undefined) {
		return [brokenSettings(fault), checkNesting(repository, defaultSettings(repository))];
	}

	const settings = await project.settings();
	const {untrusted} = settings;
	return [
		untrusted.length > 0 ? unapprovedSettings(untrusted) : fine('settings', 'valid'),
		checkNesting(repository, settings),
	];
}

async function checkProject(project: Project): Promise<Finding[]> {
	const {repository} = project;
	const [{adapters, settingsFault}, isSetUp, head] = await Promise.all([
		knownAdapters(project),
		isInitialised(repository),
		resolveCommit(repository, 'HEAD'),
	]);
	const agents = await surveyAgents(repository, adapters);
	const installed = agents.filter(({programs}) => programs.length > 0);
	const noAgents = fine('agents', 'none on PATH; git ait run takes any command');
	return [
		...(head ? [] : [noCommits]),
		await checkHooks(project),
		...await checkInPlace(repository, isSetUp),
		...(installed.length > 0 ? installed.map(agent => checkAgent(project, agent, isSetUp)) : [noAgents]),
		...(settingsFault === undefined ? await checkObsolete(project, adapters) : []),
		...await checkSettings(project, settingsFault),
		...await checkRecords(project),
	];
}

/** Absent outside a repository. */
export async function openProjectIfAny(notify: Notify, options?: OpenOptions): Promise<Project | undefined> {
	try {
		return await openProject(notify, options);
	} catch (error) {
		if (error instanceof NoRepository) {
			return undefined;
		}

		throw error;
	}
}

async function checkRepository(notify: Notify): Promise<Finding[]> {
	try {
		// Unapproved settings are a finding, so their usual warning would say it twice.
		const project = await openProjectIfAny(notify, {isQuietOnTrust: true});
		return project
			? await checkProject(project)
			: [{check: 'repository', level: 'note', summary: 'none here, so only this machine was checked'}];
	} catch (error) {
		if (error instanceof Failure) {
			return [unusableRepository(error)];
		}

		throw error;
	}
}

export const examine = async (notify: Notify) => [...await checkMachine(), ...await checkRepository(notify)];

/** The person at the terminal. */
export type Person = {
	agrees: (question: string) => Promise<boolean>;
	/** Shows the progress of a job for as long as it runs. */
	watch: (job: (showProgress: ShowProgress) => Promise<void>) => Promise<void>;
};

async function mend({check, fix, offer}: Finding, notify: Notify, person: Person | undefined): Promise<void> {
	try {
		await fix?.();
		if (offer && person && await person.agrees(offer.question)) {
			await person.watch(offer.accept);
		}
	} catch (error) {
		notify(`Could not mend ${check}: ${messageOf(error)}`);
		if (offer && error instanceof Failure && error.hint) {
			notify(error.hint);
		}
	}
}

const isSameFinding = (a: Finding, b: Finding) => a.check === b.check && a.summary === b.summary;

/** Mends what can be mended, and looks again. A finding counts as fixed only once it is gone. */
export async function examineAndFix(notify: Notify, person?: Person): Promise<{fixed: Finding[]; findings: Finding[]}> {
	const before = await examine(notify);
	// The quick mends come first, so that Ctrl-C in a long one costs none of them.
	const mendable = [...before.filter(({fix}) => fix), ...before.filter(({offer}) => offer && person)];
	for (const finding of mendable) {
		await mend(finding, notify, person);
	}

	const findings = mendable.length > 0 ? await examine(notify) : before;
	return {findings, fixed: mendable.filter(old => !findings.some(finding => isSameFinding(finding, old)))};
}

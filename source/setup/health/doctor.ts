import {openProject, type OpenOptions} from '../../attempts/open-project.js';
import type {Notify, Project} from '../../attempts/project.js';
import {recoverAttempt} from '../../attempts/recovery/recover.js';
import {defaultSettings} from '../../config/settings.js';
import {resolveCommit} from '../../git/commands/refs.js';
import {NoRepository} from '../../git/repository.js';
import {describeUnreadable, loadAttempts} from '../../store/lookup.js';
import {Failure, messageOf} from '../../system/failure.js';
import {count} from '../../system/text/wording.js';
import {knownAdapters} from '../wrappers/agent-programs.js';
import {checkAgent, checkObsolete, surveyAgents} from './agents.js';
import {fine, type Finding} from './finding.js';
import {checkHooks, isInitialised} from './hooks.js';
import {checkMachine} from './machine.js';
import {checkNesting} from './nesting.js';

async function checkSettings(project: Project, fault: string | undefined): Promise<Finding[]> {
	const check = 'settings';
	if (fault !== undefined) {
		return [{
			check, level: 'fault', summary: fault, cost: 'No attempt can start, so wrapped agents do not either.', remedy: ['Mend that file. Meanwhile, AIT_DISABLE=1 runs an agent unrecorded.'],
		}, checkNesting(project.repository, defaultSettings(project.repository).workspace.root)];
	}

	const {untrusted, workspace} = await project.settings();
	const unapproved: Finding = {
		check, level: 'warning', summary: `not approved: ${untrusted.join(', ')}`, cost: 'Attempts run without them.', remedy: ['Read them with git ait trust --dry-run, then: git ait trust'],
	};
	return [untrusted.length > 0 ? unapproved : fine(check, 'valid'), checkNesting(project.repository, workspace.root)];
}

async function checkRecords(project: Project): Promise<Finding[]> {
	const {store} = project;
	// One that still names its process has not been saved since it died.
	const {attempts: crashed, unreadable} = await loadAttempts(store, store.records.ids(), ({outcome, facts}) => outcome === 'crashed' && facts.owner !== undefined);
	return [
		...(unreadable.length === 0 ? [fine('records', `${count(store.records.size, 'attempt')}, all readable`)] : []),
		...unreadable.map((record): Finding => ({
			check: 'records',
			level: 'fault',
			summary: describeUnreadable(record),
			cost: 'That attempt is left out everywhere. The others are not affected.',
			remedy: record.kind === 'newer' ? ['git ait upgrade'] : ['Fetch it from a clone that has it whole. Its code may still be here:', `git for-each-ref 'refs/ait*/**/${record.id}'`],
		})),
		...crashed.map(({id, shortId}): Finding => ({
			check: 'attempts',
			level: 'warning',
			summary: `${shortId} crashed`,
			cost: 'Its edits since the last checkpoint are only in its workspace.',
			remedy: [`git ait recover ${shortId}`],
			fix: async () => recoverAttempt(project, id),
		})),
	];
}

async function checkProject(project: Project): Promise<Finding[]> {
	const {repository} = project;
	const [{adapters, settingsFault}, isSetUp, head] = await Promise.all([knownAdapters(project), isInitialised(repository), resolveCommit(repository, 'HEAD')]);
	const agents = await surveyAgents(repository, adapters);
	const installed = agents.filter(({programs}) => programs.length > 0);
	const unborn: Finding = {
		check: 'repository', level: 'warning', summary: 'no commits yet', cost: 'No attempt can start, and wrapped agents run unrecorded.', remedy: ['Make a first commit.'],
	};
	return [
		...(head ? [] : [unborn]),
		await checkHooks(project),
		...(installed.length > 0 ? installed.map(agent => checkAgent(project, agent, isSetUp)) : [fine('agents', 'none on PATH; git ait run takes any command')]),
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
		const project = await openProjectIfAny(notify, {isQuietOnTrust: true});
		return project ? await checkProject(project) : [{check: 'repository', level: 'note', summary: 'none here, so only this machine was checked'}];
	} catch (error) {
		if (!(error instanceof Failure)) {
			throw error;
		}

		return [{
			check: 'repository', level: 'fault', summary: error.message, cost: 'git ait cannot work here.', remedy: error.hint === undefined ? undefined : [error.hint],
		}];
	}
}

export const examine = async (notify: Notify) => [...await checkMachine(), ...await checkRepository(notify)];

/** Mends what can be, and looks again. A finding counts as fixed only once it is gone. */
export async function examineAndFix(notify: Notify): Promise<{fixed: Finding[]; findings: Finding[]}> {
	const before = await examine(notify);
	const fixable = before.filter(({fix}) => fix);
	for (const {check, fix} of fixable) {
		try {
			await fix?.();
		} catch (error) {
			notify(`Could not mend ${check}: ${messageOf(error)}`);
		}
	}

	const findings = fixable.length > 0 ? await examine(notify) : before;
	return {findings, fixed: fixable.filter(({check, summary}) => !findings.some(found => found.check === check && found.summary === summary))};
}

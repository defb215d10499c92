import {readConfigFiles, type Setting} from '../../git/commands/config-files.js';
import type {Attempt} from '../../store/attempt.js';
import type {SharedChange} from '../../store/records/facts.js';
import type {Project} from '../project.js';
import type {BranchComparison} from './branches.js';
import {undoCommand} from './undo.js';

/** Any other setting may hold a password that no scanner would know, so its value is never shown. */
const harmlessKey = /^(?:user|author|committer|branch|remote|pull|push|fetch|merge|rebase|commit|init|gc)\./u;
const harmlessCoreKey = /^core\.(?:hookspath|bare|worktree|autocrlf|eol|filemode|ignorecase|symlinks|editor|pager)$/u;
const secretKey = /token|secret|passw|key$|auth(?!or)|proxy/iu;

/** The parts of an address that may hold a token: what is before the host, and the query. */
const privatePartOfUrl = /(?<=:\/\/)[^/]*(?=@)|(?<=:\/\/[^?]*\?).+/gu;

const withoutPrivateParts = (text: string) => text.replaceAll(privatePartOfUrl, '[REDACTED]');

async function mayBeSecret({store}: Project, {key, values}: Setting): Promise<boolean> {
	const isHarmless = (harmlessKey.test(key) || harmlessCoreKey.test(key)) && !secretKey.test(key);
	if (values.length > 0 && !isHarmless) {
		return true;
	}

	const texts = [key, ...values];
	const secrets = await store.redactor.find(texts.join('\n'));
	return secrets.length > 0 || texts.some(text => withoutPrivateParts(text) !== text);
}

/** The commands that give a key these values, whatever it has now. */
function commandsToSet({scope, key, values}: Setting): string[][] {
	const config = ['git', 'config', `--${scope}`];
	const [first, ...others] = values;
	return first === undefined
		? [[...config, '--unset-all', key]]
		: [[...config, '--replace-all', key, first], ...others.map(value => [...config, '--add', key, value])];
}

/** `before` has no values if the key is new. */
async function describeChange(project: Project, id: string, before: Setting, action: string): Promise<SharedChange> {
	const key = await project.store.redactor.redact(withoutPrivateParts(before.key));
	return {
		kind: 'config',
		name: before.scope === 'global' ? `${key} (global)` : key,
		action,
		isByCommand: false,
		undo: undoCommand(project.repository, id, commandsToSet(before), await mayBeSecret(project, before)),
	};
}

const byName = (settings: Setting[]) => new Map(settings.map(setting => [`${setting.scope} ${setting.key}`, setting]));

function findDifferences(before: Setting[], after: Setting[]): Array<{setting: Setting; action: string}> {
	const [old, current] = [byName(before), byName(after)];
	const added = [...current].filter(([name]) => !old.has(name)).map(([, setting]) => ({...setting, values: []}));
	const altered = [...old].filter(([name, {values}]) => values.join('\0') !== current.get(name)?.values.join('\0'));
	return [
		...altered.map(([name, setting]) => ({setting, action: current.has(name) ? 'changed' : 'removed'})),
		...added.map(setting => ({setting, action: 'added'})),
	];
}

/** Git LFS notes these by itself, on first use. */
const bookkeepingKey = /^lfs\.(?:repositoryformatversion|.+\.access)$/u;

export async function watchConfig(project: Project, {id, facts: {ownBranches = []}}: Attempt) {
	const before = await readConfigFiles(project.repository);
	return async (comparingBranches?: Promise<BranchComparison | undefined>): Promise<SharedChange[]> => {
		const [after, branches] = await Promise.all([readConfigFiles(project.repository), comparingBranches]);
		// A branch's settings, such as its upstream, belong to whoever made it.
		const newBranches = new Set([...ownBranches, ...branches?.added ?? []]);
		const isOfNewBranch = (key: string) => newBranches.has(/^branch\.(.+)\.[^.]+$/u.exec(key)?.[1] ?? '');
		const differences = findDifferences(before, after)
			.filter(({setting: {key}}) => !isOfNewBranch(key) && !bookkeepingKey.test(key));
		return Promise.all(differences.map(async ({setting, action}) => describeChange(project, id, setting, action)));
	};
}

// An `includeIf` for one git folder or branch matches the user's checkout, and not a detached worktree of it.
// What such a worktree would lack is written to a file in its git folder. Commands include that file through their
// environment, since git reads a worktree's own settings only with an extension that is not ours to turn on.
import path from 'node:path';
import {writeAtomically} from '../../system/files/write.js';
import type {Environment} from '../../system/process/environment.js';
import {encodeText} from '../../system/text/bytes.js';
import {quoteWord} from '../../system/text/shell-quote.js';
import type {Checkout, Repository} from '../repository.js';
import {carriedConfigPath} from '../run.js';
import {readConfigEntries} from './config.js';
import {linkedGitDirectory, worktreesPath} from './worktree.js';

type Entry = readonly [name: string, value: string];

/** Includes have been followed already, and the others describe one worktree alone. */
const neverCarried = /^(?:include\.|includeif\.|extensions\.|core\.(?:bare|worktree|sparsecheckout)|index\.sparse$)/u;

const hasConditions = ({config}: Repository) => [...config.keys()].some(name => name.startsWith('includeif.'));

const valuesOf = (entries: readonly Entry[], name: string) =>
	entries.filter(([other]) => other === name).map(([, value]) => value);

/** What to read after `present`, so that it has every value that `wanted` has, and the same last one. */
function missingEntries(wanted: readonly Entry[], present: readonly Entry[]): Entry[] {
	return [...new Map(wanted)].filter(([name]) => !neverCarried.test(name)).flatMap(([name, last]) => {
		const values = valuesOf(present, name);
		const missing = valuesOf(wanted, name).filter(value => !values.includes(value));
		const endsRight = [...values, ...missing].at(-1) === last;
		return (endsRight ? missing : [...missing, last]).map((value): Entry => [name, value]);
	});
}

const quote = (text: string) => `"${text.replaceAll(/["\\]/gu, String.raw`\$&`).replaceAll('\n', String.raw`\n`)}"`;

function formatEntry([name, value]: Entry): string {
	const [section, ...rest] = name.split('.');
	const key = rest.pop();
	const header = rest.length > 0 ? `${section} ${quote(rest.join('.'))}` : section;
	return `[${header}]\n\t${key} = ${quote(value)}\n`;
}

/** Gives a new worktree the settings that apply only in the checkout that the command was started in. */
export async function carryConfig(repository: Repository, worktree: Checkout): Promise<void> {
	if (!hasConditions(repository)) {
		return;
	}

	const [wanted, present] = await Promise.all([readConfigEntries(repository), readConfigEntries(worktree)]);
	const text = missingEntries(wanted, present).map(entry => formatEntry(entry)).join('');
	if (text !== '') {
		// A value may be a credential.
		writeAtomically(carriedConfigPath(worktree.gitDirectory), encodeText(text), 0o600);
	}
}

/** Has git read the carried settings in the worktree at `root`, which need not exist yet, and nowhere else. */
export function carriedConfigEnvironment(repository: Repository, root: string, inherited: Environment): Environment {
	if (!hasConditions(repository)) {
		return {};
	}

	const gitDirectory = linkedGitDirectory(root) ?? worktreesPath(repository, path.basename(root));
	const pattern = gitDirectory.replaceAll(/[*?[\\]/gu, String.raw`\$&`);
	const include = `${quoteWord(`includeIf.gitdir:${pattern}.path`)}=${quoteWord(carriedConfigPath(gitDirectory))}`;
	// This is how git passes on `-c`. The numbered variables will not do: agents drop any with KEY in its name.
	return {GIT_CONFIG_PARAMETERS: [include, inherited.GIT_CONFIG_PARAMETERS].filter(Boolean).join(' ')};
}

// Our part of a hook is the text between two marker lines. The first also says how it came to be there, so that the
// file can be restored from itself alone. Hooks are handled as Latin-1, in which any bytes survive.
import {Buffer} from 'node:buffer';
import {isEnabled} from '../../git/commands/config.js';
import type {Repository} from '../../git/repository.js';
import {quoteCommand} from '../../system/text/shell-quote.js';

export const hookNames = ['pre-push', 'post-applypatch', 'post-commit', 'post-merge', 'post-rewrite'];

/** Git LFS will not install its pre-push over another, and large files would then not be uploaded. So ours is there only for those who use it. */
export const wantedHooks = ({config}: Repository) => hookNames.filter(name => name !== 'pre-push' || isEnabled(config, 'ait.shareOnPush'));

const placements = ['inserted', 'created', 'chained'] as const;

/** In a script that was there, in a new file, or in a new file that goes on to the hook that it replaced. */
export type Placement = typeof placements[number];

export type Scripts = {block: string; chain: string};

export const shebang = '#!/bin/sh\n';

const opening = (placement: Placement) => `# >>> git-ait (${placement}) >>>\n`;
const closing = '# <<< git-ait <<<\n';

export async function loadScripts(): Promise<Scripts> {
	const [block, chain] = await Promise.all([import('../../../hooks/block.sh'), import('../../../hooks/chain.sh')]);
	const withoutLintNotes = (script: string) => script.replaceAll(/^# shellcheck .*\n/gmu, '');
	return {block: withoutLintNotes(block.default), chain: withoutLintNotes(chain.default)};
}

/** `chainFolder` is the bare name of the folder that holds the replaced hooks. */
export function renderBlock(scripts: Scripts, placement: Placement, {name, chainFolder}: {name: string; chainFolder: string}): string {
	const chain = placement === 'chained' ? scripts.chain.replaceAll(/@FOLDER@|@HOOK@/gu, slot => quoteCommand([slot === '@HOOK@' ? name : chainFolder])) : '';
	return Buffer.from(opening(placement) + scripts.block + chain + closing).toString('latin1');
}

export type ParsedHook
	= | {kind: 'ours'; placement: Placement; before: string; after: string}
		| {kind: 'foreign'}
	/** One marker is missing, so nobody can tell where our part ends. */
		| {kind: 'damaged'};

export function parseHook(text: string): ParsedHook {
	const lineAt = (line: string) => `\n${text}`.indexOf(`\n${line}`);
	const placement = placements.find(placement => lineAt(opening(placement)) !== -1);
	const end = lineAt(closing);
	if (!placement) {
		return {kind: end === -1 ? 'foreign' : 'damaged'};
	}

	const start = lineAt(opening(placement));
	return end < start
		? {kind: 'damaged'}
		: {
			kind: 'ours', placement, before: text.slice(0, start), after: text.slice(end + closing.length),
		};
}

/** Whether lines of POSIX sh can go after the shebang without changing what the script does. */
export function isPlainShellScript(text: string): boolean {
	const hasShellShebang = /^#![ \t]*\S*\/(?:env[ \t]+)?(?:sh|bash|dash)(?:[ \t]+-[eu]*)?[ \t]*\n/u.test(text);
	// Such a script may hand its own file to another language.
	const readsItself = /\bexec\b.*\$\{?(?:0|BASH_SOURCE)/u.test(text);
	return hasShellShebang && !readsItself && !text.includes('\0');
}

export function insertBlock(text: string, block: string): string {
	const start = text.startsWith('#!') ? text.indexOf('\n') + 1 : 0;
	return text.slice(0, start) + block + text.slice(start);
}

// Our block in a hook is the text between two marker lines. The first also says how the block came to be there, so
// that the file can be restored from itself alone. Hooks are handled as Latin-1, in which any bytes survive.
import {Buffer} from 'node:buffer';
import {isEnabled} from '../../git/commands/config.js';
import type {Repository} from '../../git/repository.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import {withoutLintNotes} from '../lint-notes.js';

export const hookNames = ['pre-push', 'post-applypatch', 'post-commit', 'post-merge', 'post-rewrite'];

/**
 Git LFS will not install its pre-push hook over another, and large files would then not be uploaded. So we install
 pre-push only for those who share attempts on push.
 */
export const wantedHooks = ({config}: Repository) =>
	hookNames.filter(name => name !== 'pre-push' || isEnabled(config, 'ait.shareOnPush'));

const placements = ['inserted', 'created', 'chained'] as const;

/**
 Where our block is: `inserted` in a script that was there, in a file that we `created`, or in a new file that is
 `chained` to the hook that it replaced.
 */
export type Placement = typeof placements[number];

export type Scripts = {block: string; chain: string};

export const shebang = '#!/bin/sh\n';

const openingMarker = (placement: Placement) => `# >>> git-ait (${placement}) >>>\n`;
const closingMarker = '# <<< git-ait <<<\n';

export async function loadScripts(): Promise<Scripts> {
	const [block, chain] = await Promise.all([import('../../../hooks/block.sh'), import('../../../hooks/chain.sh')]);
	return {block: withoutLintNotes(block.default), chain: withoutLintNotes(chain.default)};
}

/** `chainFolder` is the bare name of the folder that holds the replaced hooks. */
type HookNames = {name: string; chainFolder: string};

function renderChain(template: string, {name, chainFolder}: HookNames): string {
	return template.replaceAll(/@FOLDER@|@HOOK@/gu, slot => quoteCommand([slot === '@HOOK@' ? name : chainFolder]));
}

export function renderBlock(scripts: Scripts, placement: Placement, names: HookNames): string {
	const chain = placement === 'chained' ? renderChain(scripts.chain, names) : '';
	return Buffer.from(openingMarker(placement) + scripts.block + chain + closingMarker).toString('latin1');
}

export type HookWithBlock = {
	kind: 'ours';
	placement: Placement;
	before: string;
	after: string;
};

/** A `foreign` hook has no block of ours. A `damaged` one lacks a marker, so nobody can tell where our block ends. */
export type ParsedHook = HookWithBlock | {kind: 'foreign'} | {kind: 'damaged'};

/** Where this whole line first starts in the text, or -1. */
const indexOfLine = (text: string, line: string) => `\n${text}`.indexOf(`\n${line}`);

export function parseHook(text: string): ParsedHook {
	const placement = placements.find(placement => indexOfLine(text, openingMarker(placement)) !== -1);
	const end = indexOfLine(text, closingMarker);
	if (!placement) {
		return {kind: end === -1 ? 'foreign' : 'damaged'};
	}

	const start = indexOfLine(text, openingMarker(placement));
	if (end < start) {
		return {kind: 'damaged'};
	}

	return {
		kind: 'ours', placement, before: text.slice(0, start), after: text.slice(end + closingMarker.length),
	};
}

/** Whether lines of POSIX sh can go after the shebang without changing what the script does. */
export function isPlainShellScript(text: string): boolean {
	const hasShellShebang = /^#![ \t]*\S*\/(?:env[ \t]+)?(?:sh|bash|dash)(?:[ \t]+-[eu]*)?[ \t]*\n/u.test(text);
	// A script with a line such as `exec python "$0"` hands its own file to another language.
	const executesItself = /\bexec\b.*\$\{?(?:0|BASH_SOURCE)/u.test(text);
	return hasShellShebang && !executesItself && !text.includes('\0');
}

export function insertBlock(text: string, block: string): string {
	const afterShebang = text.startsWith('#!') ? text.indexOf('\n') + 1 : 0;
	return text.slice(0, afterShebang) + block + text.slice(afterShebang);
}

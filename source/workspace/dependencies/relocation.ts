// Turns paths that lead into the user's checkout into the same paths in a workspace.
import path from 'node:path';
import process from 'node:process';
import type {Repository} from '../../git/repository.js';
import {isWithin} from '../../system/files/paths.js';
import {resolveLinks} from './resolve-links.js';

/** A folder of the user's, and the one that stands for it in the workspace. */
export type Move = {from: string; to: string};

const escapeForPattern = (text: string) => text.replaceAll(/[$()*+.?[\\\]^{|}]/gu, String.raw`\$&`);

/** The checkout as the user's shell spells it, which differs from git's spelling if they came through a link. */
function shellSpelling({root, prefix}: Repository): string {
	const steps = prefix.split('/').filter(Boolean).map(() => '..');
	const spelled = path.resolve(process.env.PWD ?? root, ...steps);
	return resolveLinks(spelled) === root ? spelled : root;
}

export class Relocation {
	readonly #moves: Move[];
	/** Inside the checkout, but none of its files. */
	readonly #exempt: string[];
	readonly #pattern: RegExp;

	/** `extraMoves` are for copied folders that go by another path than their place in the checkout. */
	constructor(readonly repository: Repository, readonly root: string, extraMoves: Move[] = []) {
		const checkouts = [...new Set([repository.root, repository.mainRoot, shellSpelling(repository)])];
		const moves = [...checkouts.map(from => ({from, to: root})), ...extraMoves];
		// One checkout may lie inside another, so the longest path is tried first.
		this.#moves = moves.toSorted((first, second) => second.from.length - first.from.length);
		this.#exempt = ['.git', '.ait'].map(name => path.join(root, name));
		const anyFolder = this.#moves.map(({from}) => escapeForPattern(from)).join('|');
		this.#pattern = new RegExp(String.raw`(?<![\w.-])(?:${anyFolder})(?=$|[\s/:;,"')])`, 'gu');
	}

	/** The workspace's counterpart of an absolute path that is spelled as one in the checkout. */
	ofSpelling(file: string): string | undefined {
		const move = isWithin(file, this.root) ? undefined : this.#moves.find(({from}) => isWithin(file, from));
		const moved = move && path.join(move.to, path.relative(move.from, file));
		return moved === undefined || this.#exempt.some(folder => isWithin(moved, folder)) ? undefined : moved;
	}

	/** The workspace's counterpart of an absolute path that leads into the checkout, through links or not. */
	of(file: string): string | undefined {
		return this.ofSpelling(path.resolve(file)) ?? this.ofSpelling(resolveLinks(file));
	}

	/** Replaces each mention of the checkout. */
	inText(text: string): string {
		return text.replace(this.#pattern, folder => this.#moves.find(({from}) => from === folder)?.to ?? folder);
	}
}

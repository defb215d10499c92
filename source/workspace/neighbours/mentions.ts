// Finds the paths in a project that lead out of it, such as `file:../lib` in a manifest or a link to `../shared`.
import fs from 'node:fs';
import path from 'node:path';
import * as v from 'valibot';
import {changedEntries} from '../../git/commands/diff.js';
import {grepTracked, listTrackedLinks} from '../../git/commands/grep.js';
import {statePath, type Checkout, type Repository} from '../../git/repository.js';
import {GitError} from '../../git/run.js';
import {inspect, readText} from '../../system/files/read.js';
import {writeAtomically} from '../../system/files/write.js';
import {parseJson} from '../../system/text/json.js';

const mentionSchema = v.object({
	/** The file that holds the path. */
	source: v.string(),
	/** From the top of the checkout up to the first name, such as `../lib`. A link's may be absolute. */
	target: v.string(),
	isLink: v.optional(v.boolean()),
});

const scanSchema = v.object({commit: v.string(), mentions: v.array(mentionSchema)});

export type Mention = v.InferOutput<typeof mentionSchema>;

/** Git and JavaScript read this alike. */
const upwardPath = '(\\.\\./)+[^ \t\r/\\\\"\'`<>()|&;:,=*$#{}]+';

/** Prose names paths that no program follows. */
const proseFile = /\.(?:md|mdx|rst|adoc|html|map)$/iu;

/** A script is mostly run from the top of the checkout, wherever it is kept. */
const scriptFile = /\.(?:sh|bash|mk)$|\/[^./]+$|^\.[^/]+\//u;

/** With more files changed than this, all are read again. */
const maxNamedFiles = 500;

/** Where a path leads from a folder of the checkout, if that is outside it. */
function leadsOut(folder: string, written: string): string | undefined {
	return /^(?:\.\.\/)+(?!\.\.(?:\/|$))[^/]+/u.exec(path.join(folder, written))?.[0];
}

export const upwardPathsIn = (text: string) => text.replaceAll('\n', ' ').match(new RegExp(upwardPath, 'gu')) ?? [];

/** The paths in a command that is run in a folder of the checkout. */
export function mentionsInCommand(source: string, words: readonly string[], folder = '.'): Mention[] {
	const targets = upwardPathsIn(words.join(' ')).flatMap(written => leadsOut(folder, written) ?? []);
	return targets.map(target => ({source, target}));
}

function mentionInText(source: string, written: string): Mention[] {
	const fromTop = scriptFile.test(source) ? leadsOut('.', written) : undefined;
	const target = leadsOut(path.dirname(source), written) ?? fromTop;
	return target === undefined || proseFile.test(source) ? [] : [{source, target}];
}

function mentionInLink(root: string, source: string): Mention[] {
	const link = path.join(root, source);
	const written = inspect(link)?.isSymbolicLink() ? fs.readlinkSync(link) : '';
	const target = path.isAbsolute(written) ? written : leadsOut(path.dirname(source), written);
	return target === undefined ? [] : [{source, target, isLink: true}];
}

async function scan(workspace: Checkout, files?: readonly string[]): Promise<Mention[]> {
	const [matches, links] = await Promise.all([
		grepTracked(workspace, upwardPath, files),
		listTrackedLinks(workspace, files),
	]);
	const mentions = [
		...links.flatMap(link => mentionInLink(workspace.root, link)),
		...matches.flatMap(({file, text}) => mentionInText(file, text)),
	];
	return [...new Map(mentions.map(mention => [`${mention.source}\0${mention.target}`, mention])).values()];
}

/** Nothing, if they are too many to name or the older commit is gone. */
async function fewChangedFiles(repository: Repository, from: string, to: string): Promise<string[] | undefined> {
	try {
		const changes = await changedEntries(repository, from, to);
		const files = changes.map(change => change.path);
		return files.length <= maxNamedFiles && files.every(file => file.isWellFormed()) ? files : undefined;
	} catch (error) {
		if (error instanceof GitError) {
			return undefined;
		}

		throw error;
	}
}

/** The paths in the files of a workspace that is at `commit`. Only files that changed since the last time are read. */
export async function mentionsInFiles(repository: Repository, workspace: Checkout, commit: string): Promise<Mention[]> {
	const cacheFile = statePath(repository, 'outside-paths.json');
	const last = parseJson(scanSchema, readText(cacheFile));
	if (last?.commit === commit) {
		return last.mentions;
	}

	const changed = last && await fewChangedFiles(repository, last.commit, commit);
	const kept = last && changed ? last.mentions.filter(({source}) => !changed.includes(source)) : [];
	const mentions = changed?.length === 0 ? kept : [...kept, ...await scan(workspace, changed)];
	writeAtomically(cacheFile, JSON.stringify({commit, mentions}));
	return mentions;
}

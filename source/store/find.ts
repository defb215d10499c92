// Finds the attempt that a person means: by its id, its name, or `latest`.
import {Failure, usageFailure} from '../system/failure.js';
import {oneLine} from '../system/text/printable.js';
import {someOf} from '../system/text/wording.js';
import type {Attempt} from './attempt.js';
import {readSummaries} from './cache/summaries.js';
import {loadAttempt} from './lookup.js';
import {minIdEndingLength, shortId, shortIdLength} from './refs/names.js';
import type {Store} from './store.js';

const nameShape = /^[\p{L}\p{N}][\p{L}\p{N}_-]{0,39}$/u;

/** Many plain words have only an id's letters. It takes a digit among them to look like one. */
const looksLikeId = (word: string) => /^(?:\d+|(?=.*\d)[\da-hjkmnp-tv-z]{4,26})$/iu.test(word);

const idsEndingIn = ({records}: Store, word: string) =>
	word.length < minIdEndingLength ? [] : records.idsEndingIn(word.toLowerCase());

/** This clone's own attempts come first, and of those the newest. */
async function attemptsCalled(store: Store, name: string) {
	if (!nameShape.test(name) || looksLikeId(name)) {
		return [];
	}

	const {summaries} = await readSummaries(store, ['name', 'isOwn', 'status'], {
		where: summary => summary.name?.toLowerCase() === name.toLowerCase(),
	});
	return summaries.toSorted((a, b) => Number(b.isOwn) - Number(a.isOwn));
}

/** Fails unless a new attempt can have this name. That of a decided attempt can be used again. */
export async function requireFreeName(store: Store, name: string): Promise<void> {
	if (!nameShape.test(name)) {
		const rule = 'up to 40 letters, digits, - and _, and begins with a letter or digit';
		throw usageFailure(`"${oneLine(name).slice(0, 60)}" cannot be a name. A name has ${rule}.`);
	}

	if (name.toLowerCase() === 'latest') {
		throw usageFailure('"latest" cannot be a name: it means the attempt that was started last.');
	}

	if (looksLikeId(name) || idsEndingIn(store, name).length > 0) {
		throw usageFailure(`"${name}" could be taken for an id; a name with a dash cannot, as in try-${name}.`);
	}

	const [last] = await attemptsCalled(store, name);
	if (last?.isOwn && last.status !== 'applied' && last.status !== 'discarded') {
		throw usageFailure(`${shortId(last.id)} is called ${name} already, and is not decided yet.`);
	}
}

async function findLatest(store: Store): Promise<Attempt> {
	for (const [id, tips] of store.records) {
		const attempt = tips.local ? await loadAttempt(store, id) : undefined;
		if (attempt?.facts.isOwn) {
			return attempt;
		}
	}

	throw new Failure(store.records.size > 0
		? 'No attempt was started in this clone, so none is the latest; name one from git ait list.'
		: 'There are no attempts yet; start one with git ait run -- COMMAND.');
}

function notFoundFailure(store: Store, name: string): Failure {
	if (name.length < minIdEndingLength) {
		const advice = `give at least its last ${minIdEndingLength} characters`;
		return usageFailure(`"${oneLine(name)}" is too short for an attempt id; ${advice}.`);
	}

	const forgottenId = [...store.forgotten.keys()].find(id => id.endsWith(name.toLowerCase()));
	return new Failure(forgottenId
		? `Attempt ${shortId(forgottenId)} was forgotten.`
		: `No attempt has an id that ends in "${oneLine(name)}", or that name; see git ait list.`);
}

/** A whole short id is never a name, so a colleague's name for their attempt cannot hide one of ours. */
async function idsMeant(store: Store, word: string): Promise<string[]> {
	const byId = idsEndingIn(store, word);
	const [byName] = byId.length > 0 && word.length >= shortIdLength ? [] : await attemptsCalled(store, word);
	return byName ? [...new Set([...byId, byName.id])] : byId;
}

export async function namesAttempt(store: Store, word: string): Promise<boolean> {
	const ids = await idsMeant(store, word);
	return ids.length > 0 || word.toLowerCase() === 'latest';
}

/** The attempt that a person means by a full id, a unique ending of one, a name, or `latest`. */
export async function findAttempt(store: Store, name: string): Promise<Attempt> {
	if (name.toLowerCase() === 'latest') {
		return findLatest(store);
	}

	const matches = await idsMeant(store, name);
	const [id] = matches;
	if (id === undefined) {
		throw notFoundFailure(store, name);
	}

	if (matches.length > 1) {
		// If a whole short id was given, only full ids tell the matches apart.
		const choices = name.length < shortIdLength ? matches.map(match => shortId(match)) : matches;
		throw new Failure(`"${name}" is ambiguous; it could be ${someOf(choices)}.`);
	}

	return loadAttempt(store, id);
}

/** The attempts that these names stand for, each once. */
export async function findAttempts(store: Store, names: readonly string[]): Promise<Attempt[]> {
	const byId = new Map<string, Attempt>();
	for (const name of names) {
		const attempt = await findAttempt(store, name);
		byId.set(attempt.id, attempt);
	}

	return [...byId.values()];
}

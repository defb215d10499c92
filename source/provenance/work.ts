import {presentCommits} from '../git/commands/ancestry.js';
import {patchesOf, type Patch} from '../git/patch/patches.js';
import type {Place} from '../git/run.js';
import type {Attempt} from '../store/attempt.js';
import {landedCommits} from '../store/refs/notes.js';
import {claimsOf, ownsLine, type LineOwner} from './claims.js';
import {allEdits} from './evidence.js';
import type {Work} from './match.js';

/** In a mixed commit, what others added is only the surroundings of the attempt's lines. */
function ownPart(patch: Patch, owner: LineOwner): Patch {
	const files = patch.files.filter(({path}) => owner.lines?.has(path) ?? true)
		.map(file => ({...file, lines: file.lines.map(line => ({...line, isAdded: line.isAdded && ownsLine(owner, file.path, line.number)}))}));
	return owner.lines ? {...patch, files} : patch;
}

/** Reads the patches of these attempts, as far as this clone has their commits. */
export async function readWork(place: Place, attempts: readonly Attempt[]): Promise<{works: Work[]; present: Set<string>}> {
	const present = await presentCommits(place, attempts.flatMap(({base, head = base, links}) => [base, head, ...links]));
	const patches = await patchesOf(place, attempts.flatMap(({base, head = base, links}) =>
		[...(present.has(base) && present.has(head) ? [`${head} ${base}`] : []), ...links.filter(commit => present.has(commit))]));
	const works = attempts.map((attempt): Work => {
		const {base, head = base, landings, matches, foundHeads} = attempt;
		const parts = [...claimsOf([attempt])].flatMap(([commit, [owner]]) => patches.has(commit) ? [ownPart(patches.get(commit)!, owner!)] : []);
		const landed = new Set(landedCommits(attempt));
		const last = new Set([...landings.filter(landing => landing.head === head).map(({commits}) => commits.at(-1)), ...matches.filter(link => link.holds === 'all' && link.head === head).map(({commit}) => commit)]);
		return {
			attempt,
			head,
			whole: patches.get(`${head} ${base}`),
			parts,
			held: parts.filter(({commit}) => landed.has(commit)).map(({commit, files}) => ({commit, edits: allEdits(files), isLast: last.has(commit)})),
			isChosen: landings.length + foundHeads.length > 0,
		};
	});
	return {works, present};
}

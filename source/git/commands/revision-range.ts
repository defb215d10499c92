import {Failure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {runGit, type Place} from '../run.js';

/** A range such as `main~5..main` as commit ids, those to leave out with a `^` before them. */
export async function expandRange(place: Place, range: string): Promise<string[]> {
	const {exitCode, stdout} = await runGit(place, ['rev-parse', '--revs-only', range.replace(/^-/u, '?'), '--'], {allow: 'any'});
	const revisions = stdout.toString().split('\n').filter(line => /^\^?[\da-f]+$/u.test(line));
	if (exitCode !== 0 || revisions.length === 0) {
		throw new Failure(`"${oneLine(range)}" is not a commit or a range of commits in this repository.`);
	}

	return revisions;
}

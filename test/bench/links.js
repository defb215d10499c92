// How well `relink` finds squashed work. A real history is cut into stretches of one to three commits. Every other stretch
// becomes an attempt, and the rest are people's. All are then squashed by a stranger, each with a line of a reviewer's added.
import process from 'node:process';
import {projectRoot} from '../helpers/sandbox.js';
import {report} from './machine.js';
import {plantAttempts} from './plant.js';

const source = process.env.AIT_BENCH_HISTORY ?? projectRoot;

export async function measureLinks(machine) {
	machine.enter('linked');
	const commits = machine.sh(`git fetch -q '${source}' HEAD:refs/source; git rev-list --first-parent --reverse --max-count=1000 refs/source`).split('\n');
	const stretches = [];
	for (let start = 0; start + 3 < commits.length; start += stretches.at(-1).commits.length) {
		const own = commits.slice(start + 1, start + 2 + (stretches.length % 3));
		stretches.push({base: commits[start], head: own.at(-1), commits: own});
	}

	const squashed = [];
	for (const {head} of stretches) {
		squashed.push(machine.sh(`export GIT_INDEX_FILE=.git/squash GIT_AUTHOR_NAME=Server GIT_AUTHOR_EMAIL=server@example.com; git read-tree ${head}
			git update-index --add --cacheinfo 100644,$(seq -f 'Reviewed as number %g' 0 ${squashed.length} | git hash-object -w --stdin),REVIEWS
			git commit-tree -m 'Merged (#${squashed.length})' -p ${squashed.at(-1) ?? commits[0]} $(git write-tree)`));
	}

	const ids = await plantAttempts(machine, stretches.filter((_, index) => index % 2 === 0).map(change => ({
		title: 'A change', file: 'any', time: Date.now(), change,
	})));
	const start = performance.now();
	const {links} = JSON.parse(machine.sh(`git update-ref -d refs/source; git reset -q --hard ${squashed.at(-1)}; git ait relink --json`));
	const right = links.filter(({commit, attempt}) => squashed[ids.indexOf(attempt) * 2] === commit).length;
	report('relink: squashed attempts found', right, `of ${ids.length}`, {detail: `among ${squashed.length} commits, in ${(performance.now() - start).toFixed(0)} ms`});
	report('relink: wrong links', links.length - right, 'links', {target: 0});
}

// `npm run bench`: measures whole processes of the installed package. Arguments pick parts; docs/performance.md explains them.
import os from 'node:os';
import process from 'node:process';
import {measureDependencies} from './dependencies.js';
import {measureDiff} from './diff.js';
import {measureHistory} from './history.js';
import {measureInPlace, measureOwners} from './in-place.js';
import {measureLinks} from './links.js';
import {installPackage} from './machine.js';
import {measureRetrieval} from './retrieval.js';
import {measureRuns} from './runs.js';

const sizes = (process.env.AIT_BENCH_SIZES ?? '1000,10000,100000').split(',').map(Number);

const parts = {
	runs: measureRuns,
	dependencies: measureDependencies,
	history: async machine => measureHistory(machine, sizes),
	diff: measureDiff,
	retrieval: measureRetrieval,
	links: measureLinks,
	'in-place': measureInPlace,
	owners: measureOwners,
};

const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
if (asked.every(name => Object.hasOwn(parts, name))) {
	const machine = installPackage();
	console.log(`${os.cpus().length} × ${os.cpus()[0].model}, Node ${process.version}, ${machine.sh('git version')}`);
	try {
		for (const name of asked) {
			await parts[name](machine);
		}
	} finally {
		machine.remove();
	}
} else {
	console.error(`The parts are: ${Object.keys(parts).join(', ')}`);
	process.exitCode = 2;
}

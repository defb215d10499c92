// What the copies of installed dependencies add to a run, measured on this project's own.
import path from 'node:path';
import {projectRoot} from '../helpers/sandbox.js';
import {report} from './machine.js';
import {oneLineEdit} from './runs.js';

const inFolder = (folder, command) => ['env', '-C', folder, ...command];

export function measureDependencies(machine) {
	const fill = 'echo a >a; echo node_modules >.gitignore';
	machine.enter('without-dependencies', fill);
	machine.enter('dependencies', fill);
	machine.execute(['cp', '-a', path.join(projectRoot, 'node_modules'), '.']);
	// Each round copies to a new folder, since deleting would keep the disk busy during the next command.
	const [byHand, without, withCopies] = machine.time([
		{command: ['sh', '-c', 'cp -a node_modules "$(mktemp -d ../copy-XXXXXX)"'], after: 'sync'},
		{command: inFolder('../without-dependencies', oneLineEdit), after: 'cd ../without-dependencies; git ait discard'},
		{command: inFolder('.', oneLineEdit), after: 'git ait discard'},
	], 3);
	const added = withCopies - without;
	report('run, added by node_modules from a spare', added / byHand, '× cp -a', {target: 0.25, detail: `${added.toFixed(0)} against ${byHand.toFixed(0)} ms`});
}

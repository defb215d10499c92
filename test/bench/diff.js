// How soon the browser answers a key in a long diff.
import {setTimeout} from 'node:timers/promises';
import {keys, openTerminal} from '../helpers/terminal.js';
import {bareNode, median, report} from './machine.js';

/** Resolves with the time at which the program next prints this text. */
export async function untilDrawn(terminal, text) {
	const from = terminal.raw.length;
	return new Promise(resolve => {
		const listener = terminal.child.onData(() => {
			if (terminal.raw.includes(text, from)) {
				listener.dispose();
				resolve(performance.now());
			}
		});
	});
}

const endOfFrame = '\u001B[?2026l';

async function timeKey(terminal, key) {
	const times = [];
	for (let round = 0; round < 41; round++) {
		const start = performance.now();
		terminal.type(key);
		times.push(await untilDrawn(terminal, endOfFrame) - start);
		await setTimeout(60);
	}

	return median(times);
}

export async function measureDiff(machine) {
	machine.enter('diff', 'for n in $(seq 30); do seq 300 | sed "s/.*/export const value& = compute(input, {size: &, name: \'file $n\'});/" >file$n.ts; done');
	machine.sh('git ait run --intent Rename -- sh -c "sed -i s/compute/measure/ *.ts" 2>&1');
	const [n] = machine.time([bareNode]);
	for (const [columns, rows] of [[80, 24], [120, 35], [200, 50]]) {
		const terminal = openTerminal(machine.folder, 'git', ['ait'], {columns, rows});
		await terminal.waitFor('Rename');
		await terminal.type(keys.enter).waitFor('@@');
		await setTimeout(1500);
		for (const [name, key] of [['a page', ' '], ['a line', 'j']]) {
			const time = await timeKey(terminal, key);
			report(`18,000-line diff at ${columns}×${rows}, ${name} down`, time / n, 'N', {target: 0.5, detail: `${time.toFixed(0)} ms, N ${n.toFixed(0)} ms`});
		}

		await terminal.type(keys.ctrlC).done;
	}
}

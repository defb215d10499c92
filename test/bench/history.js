// What looking, running and sharing cost as the history grows.
import {setTimeout} from 'node:timers/promises';
import {openTerminal} from '../helpers/terminal.js';
import {untilDrawn} from './diff.js';
import {
	bareNode, report, median, reportInN,
} from './machine.js';
import {plantAttempts} from './plant.js';
import {oneLineEdit, measureCommit} from './runs.js';

const words = `token session cache parser upload invoice search layout button migration queue retry timeout locale report export import login payment webhook
	schema index worker logger config router theme avatar cursor socket billing tenant audit quota digest schedule preview draft archive profile`.split(/\s+/u);

function sketch(number) {
	const word = salt => words[Math.floor(Math.abs(Math.sin((number * 97) + salt)) * 10_000) % words.length];
	const phrase = (salt, length) => Array.from({length}, (_, index) => word(salt + index)).join(' ');
	return {
		title: `Fix the ${phrase(0, 3)}`,
		prompt: `Fix the ${phrase(0, 3)}. It breaks when the ${phrase(3, 12)} changes, as in case${number}.`,
		answer: `The ${phrase(15, 25)} now works.`,
		agent: ['codex', 'claude-code', 'gemini'][number % 3],
		reason: number % 4 === 0 ? `Wrong ${word(50)}` : undefined,
		file: `src/${word(0)}/${word(1)}.ts`,
		time: Date.now() - ((200_000 - number) * 300_000),
	};
}

async function measureBrowser(machine, targets) {
	const [firsts, presses] = [[], []];
	for (let round = 0; round < 5; round++) {
		let start = performance.now();
		const terminal = openTerminal(machine.folder, 'git', ['ait'], {columns: 140, rows: 40});
		firsts.push(await untilDrawn(terminal, 'Fix the') - start);
		await setTimeout(1500);
		for (let row = 2; row < 10; row++) {
			start = performance.now();
			terminal.type('j');
			presses.push(await untilDrawn(terminal, `${row} of `) - start);
			await setTimeout(150);
		}

		await terminal.type('q').done;
	}

	const [n] = machine.time([bareNode]);
	report('  browser, first frame with attempts', median(firsts) / n, 'N', {target: targets.first, detail: `${median(firsts).toFixed(0)} ms`});
	report('  browser, key to frame', median(presses) / n, 'N', {target: targets.key, detail: `${median(presses).toFixed(0)} ms`});
}

function measureSharing(machine, target, rounds) {
	const commit = 'echo x >>b; git -c gc.auto=0 commit -qam More';
	const push = remote => ({before: commit, command: ['git', 'push', '-q', remote, 'main']});
	// A remote as a host keeps it: packed.
	machine.sh(`rm -rf ../shared.git; git clone -q --bare . ../shared.git; git -C ../shared.git config receive.autogc false
		{ echo '# pack-refs with: sorted '; git for-each-ref --format='%(objectname) %(refname)' refs/ait refs/heads; } >../shared.git/packed-refs; git fetch -q origin; git ait sync`);
	const [n, plain, bare, sync, fetch, bareFetch] = machine.time([
		bareNode, push('origin'), push('empty'), {before: 'git push -q origin main; git ait run -- sh -c "echo x >>a"', command: ['git', 'ait', 'sync']}, ['git', 'fetch', '-q', '--no-auto-gc', 'origin'], ['git', 'fetch', '-q', '--no-auto-gc', 'empty'],
	], rounds);
	report('  sync of one new attempt', sync, 'ms', {target: target && ((3 * plain) + (2 * n))});
	report('  plain git push', plain, 'ms', {detail: `${bare.toFixed(0)} ms to a remote without attempts`});
	report('  plain git fetch', fetch, 'ms', {detail: `${bareFetch.toFixed(0)} ms from a remote without attempts`});
}

async function measureAt(machine, size, ending) {
	const targets = {
		10_000: {
			list: 2.5, look: 2.5, warm: 4, cold: 10, run: 6, first: 5, key: 0.5, sync: true, peak: 200,
		},
		100_000: {list: 5},
	}[size] ?? {};
	const rounds = size > 10_000 ? 1 : undefined;
	const ait = line => ['git', 'ait', ...line.split(' ')];
	const query = ['git', 'ait', 'query', 'intent ~ "token" AND agent IN ("codex", "aider") AND NOT status = "discarded"'];
	console.log(`${size} attempts`);
	const landed = machine.sh('git ait run --apply auto -m "Fix the end" -- sh -c "echo x >>a" >/dev/null; git rev-parse HEAD');
	reportInN(machine, '  list', ait('list'), targets.list);
	reportInN(machine, '  show', ait(`show ${ending}`), targets.look);
	reportInN(machine, '  why', ait(`why ${landed}`), targets.look);
	reportInN(machine, '  query, no cache', {before: 'rm -f .git/ait/cache/summaries*', command: query, rounds: size > 10_000 ? 1 : 3}, targets.cold);
	reportInN(machine, '  query, warm', query, targets.warm);
	reportInN(machine, '  memory search', ait('memory search token cache'));
	await measureBrowser(machine, targets);
	reportInN(machine, '  run, hand-off on', [...oneLineEdit.slice(0, 3), '--prompt', 'Fix the token cache timeout', ...oneLineEdit.slice(3)], targets.run);
	measureCommit(machine, '  git commit with hooks');
	measureSharing(machine, targets.sync, rounds ?? 3);
	const heavy = ['list --limit 0 --json', 'query agent=x', 'memory search token', 'why', 'stats', 'intent list', 'sync', 'cleanup', 'status'];
	const peaks = [...heavy.map(line => [`${line}, no cache`, machine.peak(`rm -rf .git/ait/cache; git ait ${line} >/dev/null`)]), ['list', machine.peak('git ait list')]];
	report('  peak memory', Math.max(...peaks.map(([, peak]) => peak)), 'MB', {target: targets.peak, detail: peaks.map(([line, peak]) => `${line} ${peak.toFixed(0)}`).join('; ')});
}

export async function measureHistory(machine, sizes) {
	machine.enter('history');
	machine.sh('git ait init; git config gc.auto 0; git init -q --bare ../empty.git; git remote add empty ../empty.git; git remote add origin ../shared.git');
	let made = 0;
	for (const size of sizes) {
		const start = made;
		const ids = await plantAttempts(machine, Array.from({length: size - made}, (_, index) => sketch(start + index)));
		made = size;
		await measureAt(machine, size, ids[0].slice(-8));
	}
}

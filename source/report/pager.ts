// Long text goes where git would send it, in colour when git would use colour.
import {spawn} from 'node:child_process';
import {once} from 'node:events';
import process from 'node:process';
import {styleText} from 'node:util';
import {isEnabled, type GitConfig} from '../git/config.js';
import {pagerFor} from '../git/pager.js';
import type {Repository} from '../git/repository.js';
import {withInterruption} from '../system/interruption.js';
import type {Output} from './output.js';
import {styleFor, type Style} from './style.js';

const notFound = 127;

function styleFromConfig(config: GitConfig, isTerminal: boolean, isPaged: boolean): Style {
	const setting = config.get('color.ui')?.toLowerCase() ?? 'auto';
	if (setting === 'always') {
		return (colour, text) => text === '' ? '' : styleText(colour, text, {validateStream: false});
	}

	const isWanted = setting === 'auto' || isEnabled(config, 'color.ui');
	return styleFor({isTTY: isWanted && (isPaged ? !config.has('color.pager') || isEnabled(config, 'color.pager') : isTerminal)});
}

/** Resolves with whether there was such a pager. */
async function page(pager: string, text: string): Promise<boolean> {
	return withInterruption(async interruption => {
		const child = spawn(pager, {shell: true, stdio: ['pipe', 'inherit', 'inherit'], env: {LESS: 'FRX', LV: '-c', ...process.env}});
		// The reader may quit before the end.
		child.stdin.on('error', () => undefined).end(`${text}\n`);
		// Ctrl-C reaches the pager by itself, and only it can put the terminal back.
		await interruption.forwardUntil(once(child, 'exit'), signal => {
			if (signal !== 'SIGINT') {
				child.kill(signal);
			}
		});
		return child.exitCode !== notFound;
	});
}

/** Prints text under the settings of git's own command `name`. */
export async function printPaged(repository: Repository, name: string, output: Output, render: (style: Style) => string): Promise<void> {
	const pager = output.isTerminal ? await pagerFor(repository, name) : undefined;
	// After `git -p ait`, git has started the pager itself.
	const isPaged = pager !== undefined || process.env.GIT_PAGER_IN_USE === 'true';
	const text = render(styleFromConfig(repository.config, output.isTerminal, isPaged));
	if (pager === undefined || text === '' || !await page(pager, text)) {
		output.print(text);
	}
}

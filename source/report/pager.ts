// Long text goes where git would send it, in colour when git would use colour.
import {type Buffer} from 'node:buffer';
import {spawn} from 'node:child_process';
import {once} from 'node:events';
import process from 'node:process';
import type {Writable} from 'node:stream';
import {pipeline} from 'node:stream/promises';
import {styleText} from 'node:util';
import {isEnabled, type GitConfig} from '../git/commands/config.js';
import {pagerFor} from '../git/commands/pager.js';
import type {Repository} from '../git/repository.js';
import {hasCode} from '../system/failure.js';
import {withInterruption} from '../system/process/interruption.js';
import type {Output} from './output.js';
import {styleFor, type Style} from './style.js';

const notFound = 127;

/** Git colours `show` and `log` by its setting for diffs. */
function styleFromConfig(config: GitConfig, name: string, isTerminal: boolean, isPaged: boolean): Style {
	const key = name !== 'blame' && config.has('color.diff') ? 'color.diff' : 'color.ui';
	const setting = config.get(key)?.toLowerCase() ?? 'auto';
	if (setting === 'always') {
		return (colour, text) => text === '' ? '' : styleText(colour, text, {validateStream: false});
	}

	const isWanted = setting === 'auto' || isEnabled(config, key);
	return styleFor({isTTY: isWanted && (isPaged ? !config.has('color.pager') || isEnabled(config, 'color.pager') : isTerminal)});
}

/** How text is to be shown. Unless it `isForPerson`, it is bound for a file or a program, and is not coloured. */
export type Viewing = {style: Style; isForPerson: boolean};

type Source = (viewing: Viewing) => Iterable<string> | AsyncIterable<string | Buffer>;

/** The reader may quit before the end. */
async function pour(source: ReturnType<Source>, destination: Writable, end: boolean): Promise<void> {
	try {
		await pipeline(source, destination, {end});
	} catch (error) {
		if (!hasCode(error, 'EPIPE', 'ERR_STREAM_PREMATURE_CLOSE', 'ERR_STREAM_DESTROYED', 'ECONNRESET')) {
			throw error;
		}
	}
}

/** Resolves with whether there was such a pager. */
async function page(pager: string, source: ReturnType<Source>): Promise<boolean> {
	return withInterruption(async interruption => {
		const child = spawn(pager, {shell: true, stdio: ['pipe', 'inherit', 'inherit'], env: {LESS: 'FRX', LV: '-c', ...process.env}});
		// Ctrl-C reaches the pager by itself, and only it can put the terminal back.
		const [fed] = await interruption.forwardUntil(Promise.allSettled([pour(source, child.stdin, true), once(child, 'exit')]), signal => {
			if (signal !== 'SIGINT') {
				child.kill(signal);
			}
		});
		if (fed.status === 'rejected' && fed.reason instanceof Error) {
			throw fed.reason;
		}

		return child.exitCode !== notFound;
	});
}

/** Streams text under the settings of git's own command `name`. */
export async function streamPaged(repository: Repository, name: string, output: Output, source: Source): Promise<void> {
	const pager = output.isTerminal ? await pagerFor(repository, name) : undefined;
	// After `git -p ait`, git has started the pager itself.
	const isPaged = pager !== undefined || process.env.GIT_PAGER_IN_USE === 'true';
	const style = styleFromConfig(repository.config, name, output.isTerminal, isPaged);
	const viewing = {style, isForPerson: output.isTerminal || isPaged || style('bold', '.') !== '.'};
	if (pager === undefined || !await page(pager, source(viewing))) {
		await pour(source(viewing), process.stdout, false);
	}
}

export async function printPaged(repository: Repository, name: string, output: Output, render: (style: Style) => string): Promise<void> {
	await streamPaged(repository, name, output, ({style}) => [render(style)].filter(text => text !== '').map(text => `${text}\n`));
}

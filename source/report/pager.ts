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

/** The exit status of a shell that cannot find the command. */
const commandNotFound = 127;

const alwaysColoured: Style = (colour, text) => text === '' ? '' : styleText(colour, text, {validateStream: false});

type Destination = {isTerminal: boolean; isPaged: boolean};

function canShowColour(config: GitConfig, {isTerminal, isPaged}: Destination): boolean {
	if (!isPaged) {
		return isTerminal;
	}

	return !config.has('color.pager') || isEnabled(config, 'color.pager');
}

function styleFromConfig(config: GitConfig, command: string, destination: Destination): Style {
	// Git colours `show` and `log` by its setting for diffs.
	const key = command !== 'blame' && config.has('color.diff') ? 'color.diff' : 'color.ui';
	const setting = config.get(key)?.toLowerCase() ?? 'auto';
	if (setting === 'always') {
		return alwaysColoured;
	}

	const isWanted = setting === 'auto' || isEnabled(config, key);
	return styleFor({isTTY: isWanted && canShowColour(config, destination)});
}

/** How text is to be shown. Unless it `isForPerson`, it is bound for a file or a program, and is not coloured. */
export type Viewing = {style: Style; isForPerson: boolean};

type Chunks = Iterable<string> | AsyncIterable<string | Buffer>;

type Source = (viewing: Viewing) => Chunks;

/** A reader that quits before the end is no error. */
async function writeChunks(chunks: Chunks, destination: Writable, options: {end: boolean}): Promise<void> {
	try {
		await pipeline(chunks, destination, options);
	} catch (error) {
		if (!hasCode(error, 'EPIPE', 'ERR_STREAM_PREMATURE_CLOSE', 'ERR_STREAM_DESTROYED', 'ECONNRESET')) {
			throw error;
		}
	}
}

/** Resolves with false if the shell found no such pager. */
async function tryPager(pager: string, chunks: Chunks): Promise<boolean> {
	return withInterruption(async interruption => {
		const child = spawn(pager, {
			shell: true,
			stdio: ['pipe', 'inherit', 'inherit'],
			env: {LESS: 'FRX', LV: '-c', ...process.env},
		});
		const finished = Promise.allSettled([writeChunks(chunks, child.stdin, {end: true}), once(child, 'exit')]);
		const [writing] = await interruption.forwardUntil(finished, signal => {
			// Ctrl-C reaches the pager by itself, and only the pager can put the terminal back.
			if (signal !== 'SIGINT') {
				child.kill(signal);
			}
		});
		if (writing.status === 'rejected' && writing.reason instanceof Error) {
			throw writing.reason;
		}

		return child.exitCode !== commandNotFound;
	});
}

/** Streams text under the settings of git's own command `name`. */
export async function streamPaged(repository: Repository, name: string, output: Output, source: Source): Promise<void> {
	const {isTerminal} = output;
	const pager = isTerminal ? await pagerFor(repository, name) : undefined;
	// After `git -p ait`, git has started the pager itself.
	const isPaged = pager !== undefined || process.env.GIT_PAGER_IN_USE === 'true';
	const style = styleFromConfig(repository.config, name, {isTerminal, isPaged});
	const isColoured = style('bold', '.') !== '.';
	const viewing = {style, isForPerson: isTerminal || isPaged || isColoured};
	const wasShown = pager !== undefined && await tryPager(pager, source(viewing));
	if (!wasShown) {
		await writeChunks(source(viewing), process.stdout, {end: false});
	}
}

export async function printPaged(
	repository: Repository,
	name: string,
	output: Output,
	render: (style: Style) => string,
): Promise<void> {
	await streamPaged(repository, name, output, ({style}) => {
		const text = render(style);
		return text === '' ? [] : [`${text}\n`];
	});
}

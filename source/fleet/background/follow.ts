// Passes on a running attempt's output as it comes, in whole lines, so that each can be redacted.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import {StringDecoder} from 'node:string_decoder';
import {setTimeout} from 'node:timers/promises';
import type {Project} from '../../attempts/project.js';
import type {Attempt} from '../../store/attempt.js';
import {livePath} from '../../store/live.js';
import {openSpoolParts} from '../../store/spool.js';
import {exists} from '../../system/files/read.js';
import {isAlive} from '../../system/process/owner.js';
import {plainOutput} from '../../system/text/printable.js';

const maxLineLength = 64 * 1024;
const pollIntervalMs = 100;

/** Reads the numbered files in which a run spools its output. An open one stays readable after the run removes it. */
class SpoolReader {
	readonly #decoder = new StringDecoder();
	readonly #buffer = Buffer.alloc(maxLineLength);
	#current: {part: number; descriptor: number} | undefined;
	#unfinishedLine = '';

	constructor(private readonly folder: string, private readonly onLines: (text: string) => Promise<void>) {}

	get hasFoundSpool(): boolean {
		return this.#current !== undefined;
	}

	async readNewOutput(): Promise<void> {
		for (const next of openSpoolParts(this.folder, this.#current?.part ?? -1)) {
			await this.#readCurrentPart();
			if (this.#current) {
				fs.closeSync(this.#current.descriptor);
			}

			this.#current = next;
		}

		await this.#readCurrentPart();
	}

	async flushUnfinishedLine(): Promise<void> {
		if (plainOutput(this.#unfinishedLine) !== '') {
			await this.onLines(`${this.#unfinishedLine}\n`);
		}
	}

	async #readCurrentPart(): Promise<void> {
		if (!this.#current) {
			return;
		}

		let bytesRead: number;
		do {
			bytesRead = fs.readSync(this.#current.descriptor, this.#buffer);
			const text = this.#unfinishedLine + this.#decoder.write(this.#buffer.subarray(0, bytesRead));
			const end = text.length > maxLineLength ? text.length : text.lastIndexOf('\n') + 1;
			await this.onLines(text.slice(0, end));
			this.#unfinishedLine = text.slice(end);
		} while (bytesRead > 0);
	}
}

/** Follows until the run ends or `print` returns false. Resolves with whether there was a spool to follow. */
export async function followOutput(
	project: Project,
	attempt: Attempt,
	print: (text: string) => boolean,
): Promise<boolean> {
	const {repository, store} = project;
	const folder = livePath(repository, attempt.id);
	let wantsMore = true;
	const reader = new SpoolReader(folder, async text => {
		if (wantsMore && text !== '') {
			wantsMore = print(await store.redactor.redact(plainOutput(text)));
		}
	});

	const {owner} = attempt.facts;
	for (;;) {
		// Asked before reading, so that the last read comes after the run's last write.
		const isLive = owner !== undefined && exists(folder) && isAlive(owner, folder);
		await reader.readNewOutput();
		await setTimeout(isLive ? pollIntervalMs : 0);
		if (!isLive || !wantsMore) {
			break;
		}
	}

	await reader.flushUnfinishedLine();
	return reader.hasFoundSpool;
}

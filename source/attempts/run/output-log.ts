import {Spool} from '../../store/spool.js';
import type {Recorder} from '../../system/process/user-command.js';
import {isSizeMark} from '../../system/terminal/screen-text.js';

const newline = 0x0A;

/** Keeps what the commands of a run print, and knows whether they left the last line unfinished. */
export class OutputLog {
	isMidLine = false;
	readonly #spool: Spool;

	constructor(liveFolder: string) {
		this.#spool = new Spool(liveFolder);
	}

	readonly record: Recorder = chunk => {
		this.isMidLine = isSizeMark(chunk) ? this.isMidLine : chunk.at(-1) !== newline;
		this.#spool.write(chunk);
	};

	close(): void {
		this.#spool.close();
	}
}

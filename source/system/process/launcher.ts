// Runs our own short programs, mostly git. Node starts a program by forking itself, which takes longer than most git
// commands do. So it starts a few shells once, and has those start the programs.
import {Failure} from '../failure.js';
import {neutralEnvironment, type Environment} from './environment.js';
import {JobShell, type Job, type JobResult} from './job-shell.js';

/** Waiting this long for a busy shell costs about as much as starting another. */
const shellStartMs = 12;

/** So many jobs at once each get a shell without waiting. */
const shellsWithoutWaiting = 2;

const maxIdleShells = 4;

/** Runs programs that need no terminal, on as many shells as it takes for none to wait long. */
class ShellPool {
	#idle: JobShell[] = [];
	/** Jobs that are running or waiting. */
	#jobCount = 0;
	readonly #waiting = new Set<(shell: JobShell) => void>();

	constructor(private readonly environment: Environment) {}

	async run(job: Job): Promise<JobResult> {
		if (job.command.some(word => word.includes('\0'))) {
			throw new Failure(`An argument for ${job.command[0]} holds a NUL character.`);
		}

		// Where a shell is free, the job starts before this process goes on with anything else.
		const shell = this.#takeFree() ?? await this.#waitForOne();
		try {
			return await shell.run(job);
		} finally {
			this.#giveBack(shell);
		}
	}

	#takeFree(): JobShell | undefined {
		this.#idle = this.#idle.filter(({isGone}) => !isGone);
		const mayStartShell = this.#jobCount < shellsWithoutWaiting;
		this.#jobCount++;
		return this.#idle.pop() ?? (mayStartShell ? new JobShell(this.environment) : undefined);
	}

	async #waitForOne(): Promise<JobShell> {
		return new Promise(resolve => {
			const receive = (shell: JobShell) => {
				clearTimeout(timer);
				this.#waiting.delete(receive);
				resolve(shell);
			};

			const timer = setTimeout(() => {
				receive(new JobShell(this.environment));
			}, shellStartMs * (this.#waiting.size + 1));
			this.#waiting.add(receive);
		});
	}

	#giveBack(shell: JobShell): void {
		const [next] = this.#waiting;
		this.#jobCount--;
		if (next && !shell.isGone) {
			next(shell);
		} else if (this.#idle.length < maxIdleShells) {
			this.#idle.push(shell);
		} else {
			shell.close();
		}
	}
}

let pool: ShellPool | undefined;

/** Runs a job with this process's environment, less anything that ties git to one checkout. */
export async function runJob(job: Job): Promise<JobResult> {
	pool ??= new ShellPool(neutralEnvironment());
	return pool.run(job);
}

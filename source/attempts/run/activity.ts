// Tells when a command that has a terminal waits for a person. No agent has to be set up for it.
//
// An agent's screen keeps moving while it works, with a spinner or a clock. So it waits when it takes keys and its
// screen stands still, as at a permission prompt. It also waits when its transcript says that its turn has ended.
import {spawn} from 'node:child_process';
import {setTimeout} from 'node:timers/promises';
import type {Attempt} from '../../store/attempt.js';
import {
	noteWaiting, readWaiting, waitingPhrases, type Waiting,
} from '../../store/live.js';
import {reloadAttempt} from '../../store/lookup.js';
import {amendAttempt} from '../../store/records/append.js';
import {neutralEnvironment} from '../../system/process/environment.js';
import type {Recorder} from '../../system/process/user-command.js';
import {oneLine, withoutEscapes} from '../../system/text/printable.js';
import {findAgentRun, titleFrom} from '../conversation/record.js';
import type {Project} from '../project.js';
import type {ActiveRun} from './plan.js';

const tickMs = 250;

/** Counted in ticks and not in time, so that a machine which is too busy to run anything shows no false stillness. */
const stillTicks = 12;

/** Reading the transcript gets a tenth of the time at most. */
const pausePerCost = 10;
const notifyTimeoutMs = 30_000;

/** A program that reads keys one by one asks the terminal to mark pasted text. One that only prints does not. */
const pasteMode = '\u001B[?2004';

/** How far the conversation has come. `steps` counts its prompts, tool calls and answers. */
type Progress = {steps: number; hasTurnEnded: boolean; firstPrompt?: string};

async function readProgress(project: Project, attempt: Attempt): Promise<Progress> {
	const progress: Progress = {steps: 0, hasTurnEnded: false};
	const found = await findAgentRun(project, attempt, '');
	for await (const entry of found?.adapter.read(found.run) ?? []) {
		if (entry.kind === 'prompt' || entry.kind === 'tool' || entry.kind === 'answer') {
			progress.steps++;
			progress.hasTurnEnded = false;
			progress.firstPrompt ??= entry.kind === 'prompt' ? entry.text : undefined;
		} else if (entry.kind === 'end') {
			progress.hasTurnEnded = true;
		}
	}

	return progress;
}

/** An attempt that was started without a prompt is named for the first one typed. */
async function giveTitle(project: Project, attempt: Attempt, prompt: string | undefined): Promise<Attempt> {
	const {storePrompts} = await project.settings();
	const title = attempt.facts.isUntitled && storePrompts && prompt ? await titleFrom(project, prompt) : '';
	const titled = {events: [{type: 'titled' as const, data: {title}}], facts: {isUntitled: undefined}};
	return title === '' ? attempt : amendAttempt(project.store, attempt, titled);
}

/** What the attempt is called goes to the command in variables, never in its text. */
async function runNotifyCommand(project: Project, attempt: Attempt, waiting: Waiting): Promise<void> {
	const {notify: command} = await project.settings();
	if (command === undefined) {
		return;
	}

	const title = oneLine(attempt.intent.title);
	const env = {
		...neutralEnvironment(),
		AIT_ATTEMPT_ID: attempt.id,
		AIT_TITLE: title,
		AIT_WAITING_FOR: waiting,
		AIT_MESSAGE: `${attempt.name ?? attempt.shortId} ${waitingPhrases[waiting]}: ${title}`,
	};
	const options = {cwd: project.repository.mainRoot, env, timeout: notifyTimeoutMs};
	spawn('sh', ['-c', command], {...options, stdio: 'ignore'}).on('error', () => undefined).unref();
}

class ActivityWatcher {
	#attempt: Attempt | undefined;
	#takesKeys = false;
	#lastDrawn = '';
	#stillFor = 0;
	#nextReadAt = 0;
	#progress: Progress = {steps: 0, hasTurnEnded: false};
	#waiting: Waiting | undefined;

	/** The end of a turn at this step has been answered, though the transcript may not show that yet. */
	#answeredAt: number | undefined;
	#notifiedAt: number | undefined;

	constructor(private readonly project: Project, private readonly run: ActiveRun) {
		// Whoever opens an agent without a prompt knows that it waits for one.
		this.#notifiedAt = run.invocation.prompt === undefined ? 0 : undefined;
	}

	readonly see: Recorder = chunk => {
		const text = chunk.toString();
		const modeAt = text.lastIndexOf(pasteMode);
		this.#takesKeys = modeAt === -1 ? this.#takesKeys : text[modeAt + pasteMode.length] === 'h';
		// What only blinks, as the dot before a tool call does at Claude Code's permission prompt, is no movement.
		const drawn = withoutEscapes(text).trim();
		if (drawn !== '' && drawn !== this.#lastDrawn) {
			this.#lastDrawn = drawn;
			this.#stillFor = 0;
		}
	};

	async tick(): Promise<void> {
		const {repository} = this.project;
		const {id} = this.run.attempt;
		// `git ait send` takes the note away, so that a `wait --idle` after it waits for the answer.
		if (this.#waiting && !readWaiting(repository, id)) {
			this.#waiting = undefined;
			this.#answeredAt = this.#progress.steps;
			this.#stillFor = 0;
		}

		this.#stillFor++;
		// An agent may write its transcript a moment after its screen.
		if (this.#takesKeys && this.#stillFor <= stillTicks) {
			await this.#readTranscript();
		}

		const waiting = this.#verdict();
		if (waiting !== this.#waiting) {
			noteWaiting(repository, id, waiting);
			this.#waiting = waiting;
		}

		if (waiting && this.#notifiedAt !== this.#progress.steps) {
			this.#notifiedAt = this.#progress.steps;
			await runNotifyCommand(this.project, this.#attempt ?? this.run.attempt, waiting);
		}
	}

	async #readTranscript(): Promise<void> {
		const startedAt = Date.now();
		if (startedAt < this.#nextReadAt && this.#stillFor !== stillTicks) {
			return;
		}

		this.#attempt ??= await reloadAttempt(this.project.store, this.run.attempt.id);
		this.#progress = await readProgress(this.project, this.#attempt);
		this.#nextReadAt = Date.now() + ((Date.now() - startedAt) * pausePerCost);
		this.#attempt = await giveTitle(this.project, this.#attempt, this.#progress.firstPrompt);
	}

	#verdict(): Waiting | undefined {
		const {steps, hasTurnEnded} = this.#progress;
		const isStill = this.#stillFor >= stillTicks;
		if (!this.#takesKeys || !(isStill || (hasTurnEnded && steps !== this.#answeredAt))) {
			return undefined;
		}

		const hasBeenAsked = steps > 0 || this.run.invocation.prompt !== undefined;
		return hasBeenAsked && !hasTurnEnded ? 'question' : 'prompt';
	}
}

/** Runs `work`, which gives the recorder all that the command prints, and keeps its activity up to date meanwhile. */
export async function withActivityWatched<T>(
	project: Project,
	run: ActiveRun,
	work: (record: Recorder) => Promise<T>,
): Promise<T> {
	const watcher = new ActivityWatcher(project, run);
	const controller = new AbortController();

	async function watch(): Promise<void> {
		while (await setTimeout(tickMs, true, {signal: controller.signal}).catch(() => false)) {
			// A message would land in the middle of the agent's screen, and the next tick tries again.
			await watcher.tick().catch(() => undefined);
		}
	}

	const watching = watch();
	try {
		return await work(chunk => {
			run.session.record(chunk);
			watcher.see(chunk);
		});
	} finally {
		controller.abort();
		await watching;
		noteWaiting(project.repository, run.attempt.id, undefined);
	}
}

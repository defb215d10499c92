// The browser: its screen, the reads behind it, and the actions that it is asked for.
//
//   state.ts, reducer.ts, keys.ts   what is shown, and what each key does to it; pure
//   feed/                           reads in the background what the state is about to show
//   actions/                        what is asked before an action, and the action itself
//   documents/, diff/               each tab's text, as lines; a diff, with its cursor and its tree of files
//   components/                     Ink components, which render only the rows in view
//   blame/                          the screen of `git ait blame --interactive`
//   line.ts                         fits text to cells, and makes it safe
//   slots.ts, screen.ts             fill in what Ink has laid out, and paint the changed rows
//   terminal.tsx                    takes and restores the terminal
import process from 'node:process';
import {builtInAdapters} from '../agents/registry.js';
import type {Project} from '../attempts/project.js';
import {isEnabled} from '../git/commands/config.js';
import type {Engine} from '../git/readers/reader.js';
import {waitingFirst, waitingIds} from '../store/live.js';
import {findExecutable} from '../system/process/executable.js';
import {withInterruption} from '../system/process/interruption.js';
import {App} from './components/app.js';
import {Feed} from './feed/feed.js';
import {ReadEngine} from './feed/read-engine.js';
import {meaningOf, type Request} from './keys.js';
import {Model} from './model.js';
import {reduce} from './reducer.js';
import {terminalSize} from './screen.js';
import {
	initialState, type Action, type State, type View,
} from './state.js';
import {showFullScreen} from './terminal.js';

const takesTerminal = new Set<Action['kind']>(['shell', 'resume', 'sync', 'edit', 'attach']);

/** A shell, an editor, an agent, and whatever may ask for a passphrase. */
function needsTerminal({repository}: Project, {kind, isLive}: Action): boolean {
	const isSigning = kind === 'apply' && isEnabled(repository.config, 'commit.gpgSign');
	return isSigning || takesTerminal.has(kind) || (kind === 'send' && !isLive);
}

/** The first agent that is installed. */
function suggestedCommand(): string {
	const name = builtInAdapters.map(({commands: [{name}]}) => name).find(name => findExecutable(name, '/'));
	return name === undefined ? '' : `${name} `;
}

function openingState({repository, store}: Project, first: View | undefined): State {
	const ids = waitingFirst(store.records.ids(), waitingIds(repository));
	const state = {...initialState(ids, terminalSize(), Date.now()), command: suggestedCommand()};
	return first ? {...state, selected: ids.indexOf(first.id), tab: first.tab} : state;
}

/** Shows the browser until the user leaves it, and resolves with the exit status. `first` is where it opens. */
export async function browseWith(project: Project, engine: ReadEngine, first?: View): Promise<number> {
	const model = new Model(openingState(project, first), reduce);
	const feed = new Feed(project, model, engine);
	let actionUnderWay: Promise<void> | undefined;

	async function loadEngine() {
		const notice = await engine.loadWhenIdle();
		model.dispatch(notice ? {type: 'notice', notice} : {type: 'engine', engine: engine.reader.engine});
	}

	async function carryOut(action: Action) {
		const {perform} = await import('./actions/perform.js');
		const outcome = await perform(project, action, needsTerminal(project, action));
		await feed.refresh().catch(() => undefined);
		await feed.relist();
		actionUnderWay = undefined;
		model.dispatch({type: 'done', outcome});
	}

	function onKey(key: string): Request | 'pause' | undefined {
		engine.noteKeyPress();
		model.dispatch({type: 'notice', notice: undefined});
		const meaning = meaningOf(model.state, key);
		if (typeof meaning !== 'object') {
			return meaning;
		}

		model.dispatch(meaning);
		const {action} = model.state;
		if (action && needsTerminal(project, action)) {
			return 'pause';
		}

		if (action) {
			actionUnderWay ??= carryOut(action);
		}

		return undefined;
	}

	await feed.loadFirstRows();
	void loadEngine();

	// An action that is under way is finished, whatever ends the browser.
	const finishAction = async () => actionUnderWay;
	for (;;) {
		const leaving = await showFullScreen({
			model, view: App, onKey, background: async signal => feed.run(signal),
		}).finally(finishAction);
		if (leaving !== 'paused') {
			return leaving;
		}

		const {action} = model.state;
		if (action) {
			await withInterruption(async () => carryOut(action));
		}

		// A terminal that was resized meanwhile told the shell, and not us.
		process.kill(process.pid, 'SIGWINCH');
	}
}

export async function browse(project: Project, requested: Engine | undefined): Promise<number> {
	return browseWith(project, new ReadEngine(project.repository, requested));
}

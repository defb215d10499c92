// The browser: its screen, the reads behind it, and the deeds that it is asked for.
import process from 'node:process';
import type {Project} from '../attempts/project.js';
import {isEnabled} from '../git/commands/config.js';
import type {Engine} from '../git/readers/reader.js';
import {messageOf} from '../system/failure.js';
import {withInterruption} from '../system/process/interruption.js';
import {App} from './components/app.js';
import {Feed} from './feed.js';
import {meaningOf, type Request} from './keys.js';
import {Model} from './model.js';
import {reduce} from './reducer.js';
import {terminalSize} from './screen.js';
import {initialState, type Deed, type View} from './state.js';
import {showFullScreen} from './terminal.js';

/** Loading nodegit holds up the process, so it waits until the keys have rested this long. Until then git reads. */
const pause = 600;

/** A shell, an agent, and whatever may ask for a passphrase. */
function needsTerminal({repository}: Project, {kind}: Deed): boolean {
	return kind === 'shell' || kind === 'resume' || kind === 'sync' || (kind === 'apply' && isEnabled(repository.config, 'commit.gpgSign'));
}

/** Shows the browser until the user leaves it, and resolves with the exit status. `first` is where it opens. */
export async function browse(project: Project, engine: Engine | undefined, first?: Pick<View, 'id' | 'tab'>): Promise<number> {
	const ids = project.store.records.ids();
	const model = new Model({...initialState(ids, terminalSize(), Date.now()), ...(first && {selected: ids.indexOf(first.id), tab: first.tab})}, reduce);
	const feed = new Feed(project, model);
	let working: Promise<void> | undefined;
	let idle: NodeJS.Timeout | undefined;

	async function loadNodegit() {
		const reason = await feed.preferNodegit().catch((error: unknown) => messageOf(error));
		if (reason && engine) {
			model.dispatch({type: 'notice', notice: `Reading with git, not nodegit: ${reason}`});
		}
	}

	async function carryOut(deed: Deed) {
		const {perform} = await import('./perform.js');
		const outcome = await perform(project, deed, needsTerminal(project, deed));
		await feed.refresh().catch(() => undefined);
		working = undefined;
		model.dispatch({type: 'done', outcome});
	}

	function onKey(key: string): Request | 'pause' | undefined {
		idle?.refresh();
		model.dispatch({type: 'notice', notice: undefined});
		const meaning = meaningOf(model.state, key);
		if (typeof meaning !== 'object') {
			return meaning;
		}

		model.dispatch(meaning);
		const {deed} = model.state;
		if (deed && needsTerminal(project, deed)) {
			return 'pause';
		}

		working ??= deed && carryOut(deed);
		return undefined;
	}

	await feed.prime();
	if (engine !== 'git') {
		idle = setTimeout(() => {
			idle = undefined;
			void loadNodegit();
		}, pause).unref();
	}

	// A deed that is under way is finished, whatever ends the browser.
	const finishDeed = async () => working;
	for (;;) {
		const leaving = await showFullScreen({
			model, view: App, onKey, behind: async signal => feed.run(signal),
		}).finally(finishDeed);
		if (leaving !== 'paused') {
			return leaving;
		}

		await withInterruption(async () => carryOut(model.state.deed!));
		// A terminal that was resized meanwhile told the shell, and not us.
		process.kill(process.pid, 'SIGWINCH');
	}
}

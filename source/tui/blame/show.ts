import type {Project} from '../../attempts/project.js';
import type {Engine} from '../../git/readers/reader.js';
import type {Blame} from '../../provenance/blame.js';
import {browseWith} from '../browse.js';
import {paintLazily} from '../documents/painting.js';
import {ReadEngine} from '../feed/read-engine.js';
import {plainMeaningOf, type Request} from '../keys.js';
import {Model} from '../model.js';
import {terminalSize} from '../screen.js';
import {paintCode} from '../syntax.js';
import {showFullScreen} from '../terminal.js';
import {lineAtCursor, reduceBlame, type BlameState} from './state.js';
import {BlameView} from './view.js';

function openingState({path, lines}: Blame): BlameState {
	const texts = lines.map(({text}) => text.replace(/\r$/u, ''));
	return {
		file: path,
		lines,
		paintedAt: paintLazily(path, texts, paintCode),
		size: terminalSize(),
		cursor: 0,
		top: 0,
		sideways: 0,
	};
}

/** Shows a file with who wrote each line. Enter opens the browser at that attempt, and leaving it comes back here. */
export async function showBlame(project: Project, blame: Blame, requested: Engine | undefined): Promise<number> {
	const model = new Model(openingState(blame), reduceBlame);
	// Nodegit loads while the user reads the file, so that it serves the browser from the first frame.
	const engine = new ReadEngine(project.repository, requested);
	void engine.loadWhenIdle();

	function onKey(key: string): Request | 'pause' | undefined {
		engine.noteKeyPress();
		const meaning = plainMeaningOf(key);
		if (typeof meaning !== 'object') {
			return meaning;
		}

		model.dispatch(meaning);
		if (meaning.type === 'back') {
			return 'quit';
		}

		return meaning.type === 'open' && lineAtCursor(model.state).attempt ? 'pause' : undefined;
	}

	/** Resolves with the browser's exit status. Keys that came with Enter may have moved the cursor off the attempt. */
	async function openAttempt(): Promise<number> {
		const {attempt} = lineAtCursor(model.state);
		if (!attempt) {
			return 0;
		}

		const tab = attempt.prompts.length > 0 ? 'Conversation' : 'Overview';
		return browseWith(project, engine, {id: attempt.id, tab});
	}

	for (;;) {
		const leaving = await showFullScreen({model, view: BlameView, onKey});
		if (leaving !== 'paused') {
			return leaving;
		}

		const status = await openAttempt();
		if (status !== 0) {
			return status;
		}
	}
}

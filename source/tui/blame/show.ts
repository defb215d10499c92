import type {Project} from '../../attempts/project.js';
import type {Engine} from '../../git/readers/reader.js';
import type {Blame} from '../../provenance/blame.js';
import {browse} from '../browse.js';
import {paintLazily} from '../documents/diff.js';
import {plainMeaningOf, type Request} from '../keys.js';
import {Model} from '../model.js';
import {terminalSize} from '../screen.js';
import {paintCode} from '../syntax.js';
import {showFullScreen} from '../terminal.js';
import {reduceBlame, type BlameState, type BlameAction} from './state.js';
import {BlameView} from './view.js';

/** Shows a file with who wrote each line. Enter opens the browser at that attempt, and leaving it comes back here. */
export async function showBlame(project: Project, {path: file, lines}: Blame, engine: Engine | undefined): Promise<number> {
	const model = new Model<BlameState, BlameAction>({
		file, lines, code: paintLazily(file, lines.map(({text}) => text.replace(/\r$/u, '')), paintCode), size: terminalSize(), cursor: 0, top: 0, sideways: 0,
	}, reduceBlame);
	const attemptHere = () => lines[model.state.cursor]!.attempt;

	function onKey(key: string): Request | 'pause' | undefined {
		const meaning = plainMeaningOf(key);
		if (typeof meaning !== 'object') {
			return meaning;
		}

		model.dispatch(meaning);
		return meaning.type === 'back' ? 'quit' : (meaning.type === 'open' && attemptHere() ? 'pause' : undefined);
	}

	for (;;) {
		const leaving = await showFullScreen({model, view: BlameView, onKey});
		const status = leaving === 'paused' ? await browse(project, engine, {id: attemptHere()!.id, tab: attemptHere()!.prompts.length > 0 ? 'Conversation' : 'Overview'}) : leaving;
		if (leaving !== 'paused' || status !== 0) {
			return status;
		}
	}
}

import {openProject} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {pickIntent, listIntents, type Intent} from '../../query/intents.js';
import {intentJson, intentTable, intentDetails} from '../../report/intents.js';
import type {Output} from '../../report/output.js';
import {loadAttempts} from '../../store/lookup.js';
import {closeIntent, createIntent, type Closing} from '../../store/records/intents.js';
import {shortId} from '../../store/refs/names.js';
import {usageFailure, Failure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {someOf} from '../../system/text/wording.js';
import {defineCommand, type Flags, type FlagValues} from '../command.js';
import {wholeNumber, pickAction} from '../values.js';

const flags = {
	description: {value: 'TEXT', short: 'd', description: 'For new: what is wanted, at any length. Its attempts are handed this'},
	kind: {value: 'WORD', description: 'For new: such as bugfix or feature'},
	tag: {value: 'WORD', repeats: true, description: 'For new: a label; may be repeated'},
	reason: {value: 'TEXT', description: 'For abandon and supersede: why'},
	by: {value: 'INTENT', description: 'For supersede: the intent that takes its place'},
	limit: {value: 'N', short: 'n', description: 'For list: show at most N (default 50; 0 for all)'},
} as const satisfies Flags;

type Action = (project: Project, invocation: {flags: FlagValues<typeof flags>; operands: string[]; output: Output}) => Promise<void>;

function word(label: string, text: string): string {
	if (!/^[\p{L}\p{N}_./-]{1,40}$/u.test(text)) {
		throw usageFailure(`${label} takes one word of up to 40 letters, digits and . _ / -, not "${oneLine(text)}".`);
	}

	return text;
}

async function named({store}: Project, name: string | undefined): Promise<Intent> {
	if (name === undefined) {
		throw usageFailure('Name an intent; git ait intent list shows them.');
	}

	return pickIntent(await listIntents(store), name);
}

async function close(project: Project, intent: Intent, closing: Closing, output: Output): Promise<void> {
	await closeIntent(project.store, intent, closing);
	const waiting = intent.attempts.filter(({status}) => status !== 'applied' && status !== 'discarded').map(({id}) => shortId(id));
	output.result(intentJson(await named(project, intent.id)), () => `Intent ${shortId(intent.id)} is ${closing.status}.${waiting.length > 0 ? ` Still undecided: ${someOf(waiting)}` : ''}`);
}

const actions: Record<string, Action> = {
	async new(project, {flags, operands, output}) {
		const title = operands.join(' ').trim();
		if (title === '') {
			throw usageFailure('Give the intent a title, as in: git ait intent new "Fix token expiry"');
		}

		await project.settings();
		const id = await createIntent(project.store, {
			title, description: flags.description, kind: flags.kind && word('--kind', flags.kind), tags: [...new Set(flags.tag.flatMap(tags => tags.split(',')).map(tag => word('--tag', tag.trim())))],
		});
		output.result(intentJson(await named(project, id)), () => `Made intent ${shortId(id)}. To try it: git ait run --intent ${shortId(id)} -- COMMAND`);
	},
	async list({store}, {flags, output}) {
		const all = await listIntents(store);
		const intents = all.slice(0, wholeNumber('--limit', flags.limit ?? '50') || undefined);
		output.result(intents.map(intent => intentJson(intent)), () => intentTable(intents, output));
		if (output.format === 'text' && (all.length === 0 || all.length > intents.length)) {
			output.note(all.length === 0 ? 'No intents yet. Make one with: git ait intent new TITLE' : `${all.length - intents.length} older not shown; --limit 0 shows all.`);
		}
	},
	async show(project, {operands: [name = 'latest'], output}) {
		const intent = await named(project, name);
		const {attempts} = await loadAttempts(project.store, intent.attempts.map(({id}) => id));
		output.result(intentJson(intent), () => intentDetails(intent, attempts, output));
	},
	async abandon(project, {flags: {reason}, operands: [name], output}) {
		const intent = await named(project, name);
		if (intent.status === 'applied') {
			throw new Failure(`Intent ${shortId(intent.id)} has an applied attempt, so it cannot be abandoned; supersede it, or undo that.`);
		}

		await project.settings();
		await close(project, intent, {status: 'abandoned', reason}, output);
	},
	async supersede(project, {flags: {reason, by}, operands: [name, successor = by], output}) {
		const intent = await named(project, name);
		if (successor === undefined) {
			throw usageFailure('Name the intent that takes its place, as in: git ait intent supersede OLD --by NEW');
		}

		const next = await named(project, successor);
		if (next.id === intent.id || next.status === 'superseded') {
			throw new Failure(`Intent ${shortId(next.id)} cannot take its place: it is ${next.id === intent.id ? 'the same one' : 'superseded itself'}.`);
		}

		await project.settings();
		await close(project, intent, {status: 'superseded', reason, by: next.id}, output);
	},
};

export default defineCommand({
	summary: 'Make, list, show or close the tasks that attempts are for',
	usage: 'new|list|show|abandon|supersede [TITLE | INTENT] [FLAGS]',
	description: 'Every attempt has an intent, and run makes one if need be. INTENT is an id, its last 4 or more characters, or a title. Its status follows from its attempts. Running an abandoned intent by its id opens it again.',
	flags,
	operands: {least: 0, most: Number.POSITIVE_INFINITY},
	examples: ['git ait intent new "Fix token expiry" --kind bugfix --tag auth', 'git ait intent list', 'git ait intent abandon "Fix token expiry" --reason "Tokens are going away"'],
	async run({flags, operands: [action = 'list', ...operands], output}) {
		await pickAction('intent', actions, action)(await openProject(output.note), {flags, operands, output});
		return 0;
	},
});

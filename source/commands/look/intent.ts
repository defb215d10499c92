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
import {parseWholeNumber} from '../number-flags.js';
import {pickAction} from '../pick-action.js';

const flags = {
	description: {
		value: 'TEXT',
		short: 'd',
		description: 'For new: what is wanted, at any length. Its attempts are handed this',
	},
	kind: {value: 'WORD', description: 'For new: such as bugfix or feature'},
	tag: {value: 'WORD', repeats: true, description: 'For new: a label; may be repeated'},
	reason: {value: 'TEXT', description: 'For abandon and supersede: why'},
	by: {value: 'INTENT', description: 'For supersede: the intent that takes its place'},
	limit: {value: 'N', short: 'n', description: 'For list: show at most N (default 50; 0 for all)'},
} as const satisfies Flags;

type IntentCall = {flags: FlagValues<typeof flags>; operands: string[]; output: Output};

function requireOneWord(label: string, text: string): string {
	if (!/^[\p{L}\p{N}_./-]{1,40}$/u.test(text)) {
		throw usageFailure(`${label} takes one word of up to 40 letters, digits and . _ / -, not "${oneLine(text)}".`);
	}

	return text;
}

/** `--tag a,b` is `--tag a --tag b`. */
function parseTags(values: readonly string[]): string[] {
	const tags = values.flatMap(value => value.split(',')).map(tag => requireOneWord('--tag', tag.trim()));
	return [...new Set(tags)];
}

async function findIntent({store}: Project, name: string | undefined): Promise<Intent> {
	if (name === undefined) {
		throw usageFailure('Name an intent; git ait intent list shows them.');
	}

	return pickIntent(await listIntents(store), name);
}

async function closeAndReport(project: Project, intent: Intent, closing: Closing, output: Output): Promise<void> {
	await closeIntent(project.store, intent, closing);
	const undecided = intent.attempts.filter(({status}) => status !== 'applied' && status !== 'discarded');
	const reminder = undecided.length > 0 ? ` Still undecided: ${someOf(undecided.map(({id}) => shortId(id)))}` : '';
	const closed = await findIntent(project, intent.id);
	output.result(intentJson(closed), () => `Intent ${shortId(intent.id)} is ${closing.status}.${reminder}`);
}

async function create(project: Project, {flags, operands, output}: IntentCall): Promise<void> {
	const title = operands.join(' ').trim();
	if (title === '') {
		throw usageFailure('Give the intent a title, as in: git ait intent new "Fix token expiry"');
	}

	const id = await createIntent(project.store, {
		title,
		description: flags.description,
		kind: flags.kind ? requireOneWord('--kind', flags.kind) : flags.kind,
		tags: parseTags(flags.tag),
	});
	const text = `Made intent ${shortId(id)}. To try it: git ait run --intent ${shortId(id)} -- COMMAND`;
	output.result(intentJson(await findIntent(project, id)), () => text);
}

async function list({store}: Project, {flags, output}: IntentCall): Promise<void> {
	const all = await listIntents(store);
	const limit = parseWholeNumber('--limit', flags.limit ?? '50');
	const shown = limit === 0 ? all : all.slice(0, limit);
	output.result(shown.map(intent => intentJson(intent)), () => intentTable(shown, output));
	if (output.format !== 'text') {
		return;
	}

	if (all.length === 0) {
		output.note('No intents yet. Make one with: git ait intent new TITLE');
	} else if (all.length > shown.length) {
		output.note(`${all.length - shown.length} older not shown; --limit 0 shows all.`);
	}
}

async function show(project: Project, {operands: [name = 'latest'], output}: IntentCall): Promise<void> {
	const intent = await findIntent(project, name);
	const {attempts} = await loadAttempts(project.store, intent.attempts.map(({id}) => id));
	output.result(intentJson(intent), () => intentDetails(intent, attempts, output));
}

async function abandon(project: Project, {flags: {reason}, operands: [name], output}: IntentCall): Promise<void> {
	const intent = await findIntent(project, name);
	if (intent.status === 'applied') {
		const problem = `Intent ${shortId(intent.id)} has an applied attempt, so it cannot be abandoned`;
		throw new Failure(`${problem}; supersede it, or undo that.`);
	}

	await closeAndReport(project, intent, {status: 'abandoned', reason}, output);
}

async function supersede(project: Project, {flags, operands, output}: IntentCall): Promise<void> {
	const [name, successorName = flags.by] = operands;
	const intent = await findIntent(project, name);
	if (successorName === undefined) {
		throw usageFailure('Name the intent that takes its place, as in: git ait intent supersede OLD --by NEW');
	}

	const successor = await findIntent(project, successorName);
	const isSame = successor.id === intent.id;
	if (isSame || successor.status === 'superseded') {
		const problem = isSame ? 'the same one' : 'superseded itself';
		throw new Failure(`Intent ${shortId(successor.id)} cannot take its place: it is ${problem}.`);
	}

	await closeAndReport(project, intent, {status: 'superseded', reason: flags.reason, by: successor.id}, output);
}

const actions = {
	new: create, list, show, abandon, supersede,
};

export default defineCommand({
	summary: 'Make, list, show or close the tasks that attempts are for',
	usage: 'new|list|show|abandon|supersede [TITLE | INTENT] [FLAGS]',
	description: `
		Every attempt has an intent, and run makes one if need be. INTENT is an id, its last 4 or more characters, or
		a title. Its status follows from its attempts. Running an abandoned intent by its id opens it again.
	`,
	flags,
	operands: {least: 0, most: Number.POSITIVE_INFINITY},
	examples: [
		'git ait intent new "Fix token expiry" --kind bugfix --tag auth',
		'git ait intent list',
		'git ait intent abandon "Fix token expiry" --reason "Tokens are going away"',
	],
	async run({flags, operands: [name = 'list', ...operands], output}) {
		const action = pickAction('intent', actions, name);
		await action(await openProject(output.note), {flags, operands, output});
		return 0;
	},
});

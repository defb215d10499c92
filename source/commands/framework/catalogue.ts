// Each command is loaded only when it is used, which keeps start-up short.
import {usageFailure} from '../../system/failure.js';
import {nearest} from '../../system/nearest.js';
import {oneLine} from '../../system/text.js';
import type {Command} from './command.js';

type Loader = () => Promise<{default: Command}>;

export const catalogue: Record<string, Record<string, Loader>> = {
	'Set up': {
		init: async () => import('../init.js'),
		uninstall: async () => import('../uninstall.js'),
		shell: async () => import('../shell.js'),
		status: async () => import('../status.js'),
		doctor: async () => import('../doctor.js'),
		repair: async () => import('../repair.js'),
		adapter: async () => import('../adapter.js'),
		completion: async () => import('../completion.js'),
		upgrade: async () => import('../upgrade.js'),
	},
	Run: {
		run: async () => import('../run.js'),
		resume: async () => import('../resume.js'),
		open: async () => import('../open.js'),
		trust: async () => import('../trust.js'),
	},
	Look: {
		browse: async () => import('../browse.js'),
		list: async () => import('../list.js'),
		show: async () => import('../show.js'),
		diff: async () => import('../diff.js'),
		logs: async () => import('../logs.js'),
		query: async () => import('../query.js'),
		graph: async () => import('../graph.js'),
		stats: async () => import('../stats.js'),
		intent: async () => import('../intent.js'),
	},
	Decide: {
		apply: async () => import('../apply.js'),
		promote: async () => import('../promote.js'),
		rebase: async () => import('../rebase.js'),
		discard: async () => import('../discard.js'),
		undo: async () => import('../undo.js'),
		recover: async () => import('../recover.js'),
		checkpoints: async () => import('../checkpoints.js'),
		rewind: async () => import('../rewind.js'),
		cleanup: async () => import('../cleanup.js'),
	},
	Trace: {
		why: async () => import('../why.js'),
		relink: async () => import('../relink.js'),
		blame: async () => import('../blame.js'),
		export: async () => import('../export.js'),
	},
	Share: {
		push: async () => import('../push.js'),
		fetch: async () => import('../fetch.js'),
		sync: async () => import('../sync.js'),
		forget: async () => import('../forget.js'),
	},
	Remember: {
		memory: async () => import('../memory.js'),
		context: async () => import('../context.js'),
	},
	'Many at once': {
		race: async () => import('../race.js'),
		compare: async () => import('../compare.js'),
		batch: async () => import('../batch.js'),
		review: async () => import('../review.js'),
		land: async () => import('../land.js'),
		wait: async () => import('../wait.js'),
		stop: async () => import('../stop.js'),
		attach: async () => import('../attach.js'),
		send: async () => import('../send.js'),
		comment: async () => import('../comment.js'),
	},
};

/** Called by hooks, not by people. */
const internal: Record<string, Loader> = {
	hook: async () => import('../hook.js'),
	background: async () => import('../background.js'),
	complete: async () => import('../complete.js'),
};

const listed = new Map(Object.values(catalogue).flatMap(group => Object.entries(group)));

export async function loadCommand(name: string): Promise<Command> {
	const load = listed.get(name) ?? (Object.hasOwn(internal, name) ? internal[name] : undefined);
	if (!load) {
		const guess = nearest(name, [...listed.keys()]);
		throw usageFailure(`Unknown command "${oneLine(name)}"; ${guess ? `did you mean git ait ${guess}?` : 'see git ait -h.'}`);
	}

	const module = await load();
	return module.default;
}

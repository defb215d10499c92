// Every command, by the group that help lists it under. Each group has a folder, and each command a file in it.
// A command is loaded only when it is used, which keeps start-up short. command.ts says what one is made of.
import {usageFailure} from '../system/failure.js';
import {nearest} from '../system/text/nearest.js';
import {oneLine} from '../system/text/printable.js';
import type {Command} from './command.js';

type Loader = () => Promise<{default: Command}>;

export const catalogue: Record<string, Record<string, Loader>> = {
	'Set up': {
		init: async () => import('./setup/init.js'),
		uninstall: async () => import('./setup/uninstall.js'),
		shell: async () => import('./setup/shell.js'),
		status: async () => import('./setup/status.js'),
		doctor: async () => import('./setup/doctor.js'),
		repair: async () => import('./setup/repair.js'),
		adapter: async () => import('./setup/adapter.js'),
		completion: async () => import('./setup/completion.js'),
		upgrade: async () => import('./setup/upgrade.js'),
	},
	Run: {
		run: async () => import('./run/run.js'),
		resume: async () => import('./run/resume.js'),
		open: async () => import('./run/open.js'),
		check: async () => import('./run/check.js'),
		serve: async () => import('./run/serve.js'),
		web: async () => import('./run/web.js'),
		trust: async () => import('./run/trust.js'),
	},
	Look: {
		browse: async () => import('./look/browse.js'),
		list: async () => import('./look/list.js'),
		show: async () => import('./look/show.js'),
		diff: async () => import('./look/diff.js'),
		logs: async () => import('./look/logs.js'),
		query: async () => import('./look/query.js'),
		graph: async () => import('./look/graph.js'),
		stats: async () => import('./look/stats.js'),
		intent: async () => import('./look/intent.js'),
	},
	Decide: {
		apply: async () => import('./decide/apply.js'),
		promote: async () => import('./decide/promote.js'),
		rebase: async () => import('./decide/rebase.js'),
		discard: async () => import('./decide/discard.js'),
		undo: async () => import('./decide/undo.js'),
		recover: async () => import('./decide/recover.js'),
		checkpoints: async () => import('./decide/checkpoints.js'),
		rewind: async () => import('./decide/rewind.js'),
		cleanup: async () => import('./decide/cleanup.js'),
	},
	Trace: {
		why: async () => import('./trace/why.js'),
		relink: async () => import('./trace/relink.js'),
		blame: async () => import('./trace/blame.js'),
		import: async () => import('./trace/import.js'),
		export: async () => import('./trace/export.js'),
	},
	Share: {
		push: async () => import('./share/push.js'),
		fetch: async () => import('./share/fetch.js'),
		sync: async () => import('./share/sync.js'),
		forget: async () => import('./share/forget.js'),
	},
	Remember: {
		memory: async () => import('./memory/memory.js'),
		context: async () => import('./memory/context.js'),
	},
	'Many at once': {
		race: async () => import('./many/race.js'),
		compare: async () => import('./many/compare.js'),
		batch: async () => import('./many/batch.js'),
		review: async () => import('./many/review.js'),
		land: async () => import('./many/land.js'),
		wait: async () => import('./many/wait.js'),
		stop: async () => import('./many/stop.js'),
		attach: async () => import('./many/attach.js'),
		send: async () => import('./many/send.js'),
		comment: async () => import('./many/comment.js'),
	},
};

/** Called by git's hooks and by git-ait itself, not by people. */
const internal: Record<string, Loader> = {
	hook: async () => import('./setup/hook.js'),
	background: async () => import('./run/background.js'),
};

const listed = new Map(Object.values(catalogue).flatMap(group => Object.entries(group)));

export async function loadCommand(name: string): Promise<Command> {
	const load = listed.get(name) ?? (Object.hasOwn(internal, name) ? internal[name] : undefined);
	if (name === 'cd') {
		const hint = 'After git ait shell install: ait cd ID. Or else: cd "$(git ait open --path ID)"';
		throw usageFailure('Only your shell can change its own folder.', hint);
	}

	if (!load) {
		const guess = nearest(name, [...listed.keys()]);
		const advice = guess ? `did you mean git ait ${guess}?` : 'see git ait -h.';
		throw usageFailure(`Unknown command "${oneLine(name)}"; ${advice}`);
	}

	const module = await load();
	return module.default;
}

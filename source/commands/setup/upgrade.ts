import packageJson from '../../../package.json' with {type: 'json'};
import {manifestIn} from '../../setup/installation.js';
import {describeStep, planUpgrade, runUpgrade} from '../../setup/upgrade.js';
import {Failure} from '../../system/failure.js';
import {packageRoot} from '../../system/package-root.js';
import {oneLine} from '../../system/text/printable.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Upgrade git-ait, in the way that it was installed',
	usage: '[--dry-run] [--from SOURCE]',
	description: `
		A clone is pulled and built. A copy that npm installed is replaced from where it came; npm does not note that
		for a global one, so name it once with --from. git-ait itself is never fetched from a registry.`,
	flags: {
		'dry-run': {description: 'Print the commands, and run nothing'},
		from: {value: 'SOURCE', description: 'An up-to-date clone, a .tgz file made by npm pack, or a git+… URL'},
	},
	examples: ['git ait upgrade --dry-run', 'git ait upgrade --from ~/src/git-ait'],
	async run({flags, output}) {
		const plan = planUpgrade(packageRoot(), flags.from);
		const summary = {
			installation: plan.installation,
			version: packageJson.version,
			source: plan.kind === 'ready' ? plan.source : null,
			steps: plan.kind === 'ready' ? plan.steps : [],
		};
		if (flags['dry-run']) {
			const lines = plan.kind === 'ready' ? plan.steps.map(step => describeStep(step)) : [plan.reason, plan.hint];
			output.result({...summary, installedVersion: null}, () => lines.map(line => oneLine(line)).join('\n'));
			return 0;
		}

		if (plan.kind === 'unknown') {
			throw new Failure(plan.reason, {hint: `Nothing was installed. ${plan.hint}`});
		}

		await runUpgrade(plan, output.note);
		const installedVersion = manifestIn(packageRoot())?.version ?? null;
		const line = `Installed git-ait ${installedVersion ?? 'anew'}; it was ${packageJson.version}.`;
		output.result({...summary, installedVersion}, () => oneLine(line));
		if (output.format === 'text') {
			output.note('Next: git ait repair, in each repository where you ran init');
		}

		return 0;
	},
});

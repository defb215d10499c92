import {readRepositorySettings} from '../../config/settings-file.js';
import {
	grantTrust, guardedSettings, isTrusted, revokeTrust,
} from '../../config/trust.js';
import {openRepository} from '../../git/repository.js';
import {oneLine} from '../../system/text/printable.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Approve the repository\'s settings that run commands or move files',
	usage: '[--dry-run | --revoke]',
	description: 'The approval covers these exact values in this checkout. It is kept in your home folder, and is needed again after a change.',
	flags: {
		'dry-run': {description: 'Show what would be approved'},
		revoke: {description: 'Withdraw the approval'},
	},
	examples: ['git ait trust --dry-run', 'git ait trust'],
	async run({flags, output}) {
		const repository = await openRepository();
		if (flags.revoke) {
			revokeTrust(repository);
			output.result({trusted: false, file: null, settings: {}}, () => 'This repository\'s settings are no longer trusted.');
			return 0;
		}

		const found = await readRepositorySettings(repository.mainRoot);
		const guarded = guardedSettings(found?.settings ?? {});
		if (!flags['dry-run'] && guarded.length > 0) {
			grantTrust(repository, guarded);
		}

		output.result({trusted: isTrusted(repository, guarded), file: found?.file ?? null, settings: Object.fromEntries(guarded)}, () => guarded.length === 0
			? 'No setting of this repository needs approval.'
			: [`${flags['dry-run'] ? 'Would trust' : 'Trusted'}, in ${oneLine(found!.file)}:`, ...guarded.map(([key, value]) => `  ${key}: ${oneLine(JSON.stringify(value))}`)].join('\n'));
		return 0;
	},
});

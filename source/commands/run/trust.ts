import {readRepositorySettings} from '../../config/settings-file.js';
import {
	grantTrust, guardedSettings, isTrusted, revokeTrust, type Guarded,
} from '../../config/trust.js';
import {openRepository} from '../../git/repository.js';
import {oneLine} from '../../system/text/printable.js';
import {defineCommand} from '../command.js';

function trustText(file: string | undefined, guarded: Guarded, isDryRun: boolean): string {
	if (file === undefined || guarded.length === 0) {
		return 'No setting of this repository needs approval.';
	}

	return [
		`${isDryRun ? 'Would trust' : 'Trusted'}, in ${oneLine(file)}:`,
		...guarded.map(([key, value]) => `  ${key}: ${oneLine(JSON.stringify(value))}`),
	].join('\n');
}

export default defineCommand({
	summary: 'Approve the repository\'s settings that run commands or move files',
	usage: '[--dry-run | --revoke]',
	description: `
		The approval covers these exact values in this checkout. It is kept in your home folder, and is needed again
		after a change.
	`,
	flags: {
		'dry-run': {description: 'Show what would be approved'},
		revoke: {description: 'Withdraw the approval'},
	},
	examples: ['git ait trust --dry-run', 'git ait trust'],
	async run({flags, output}) {
		const repository = await openRepository();
		if (flags.revoke) {
			revokeTrust(repository);
			const json = {trusted: false, file: null, settings: {}};
			output.result(json, () => 'This repository\'s settings are no longer trusted.');
			return 0;
		}

		const found = readRepositorySettings(repository.mainRoot, output.note);
		const guarded = guardedSettings(found?.settings ?? {});
		if (!flags['dry-run'] && guarded.length > 0) {
			grantTrust(repository, guarded);
		}

		const json = {
			trusted: isTrusted(repository, guarded),
			file: found?.file ?? null,
			settings: Object.fromEntries(guarded),
		};
		output.result(json, () => trustText(found?.file, guarded, flags['dry-run']));
		return 0;
	},
});

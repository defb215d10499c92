import {defineCommand} from '../command.js';
import {pushFlags, syncWithRemote} from './sync-with-remote.js';

export default defineCommand({
	summary: 'Fetch and push in one step',
	usage: '[REMOTE] [--only ID]… [--transcripts] [--dry-run]',
	description: `
		Afterwards this clone and the remote have the same records and notes. No branch, file or workspace changes.
		REMOTE is a name or URL: by default the git setting ait.remote, or else origin.
	`,
	flags: pushFlags,
	operands: {least: 0, most: 1},
	examples: ['git ait sync', 'git ait sync --dry-run', 'git ait sync upstream'],
	run: async ({flags, operands: [remote], output}) => syncWithRemote('sync', remote, flags, output),
});

import {defineCommand} from '../command.js';
import {fetchFlags, syncWithRemote} from './sync-with-remote.js';

export default defineCommand({
	summary: 'Get attempts, notes and code from a remote',
	usage: '[REMOTE] [--transcripts] [--dry-run]',
	description: `
		They are merged with what this clone has. No branch, file or workspace changes. REMOTE is a name or URL: by
		default the git setting ait.remote, or else origin.
	`,
	flags: fetchFlags,
	operands: {least: 0, most: 1},
	examples: ['git ait fetch', 'git ait fetch upstream --transcripts'],
	run: async ({flags, operands: [remote], output}) => syncWithRemote('fetch', remote, flags, output),
});

import {defineCommand} from '../command.js';
import {pushFlags, syncWithRemote} from './sync-with-remote.js';

export default defineCommand({
	summary: 'Send attempts, notes and code to a remote',
	usage: '[REMOTE] [--transcripts] [--dry-run]',
	description: `
		Code goes only when the remote has the commit that it started from, and it holds no secret. What others
		changed meanwhile is merged. No branch is pushed. REMOTE is a name or URL: by default the git setting
		ait.remote, or else origin.
	`,
	flags: pushFlags,
	operands: {least: 0, most: 1},
	examples: ['git ait push', 'git ait push --dry-run', 'git ait push upstream --transcripts'],
	run: async ({flags, operands: [remote], output}) => syncWithRemote('push', remote, flags, output),
});

import {defineCommand} from '../command.js';
import {pushFlags, syncWithRemote} from './sync-with-remote.js';

export default defineCommand({
	summary: 'Send attempts, notes and code to a remote',
	usage: '[REMOTE] [--only ID]… [--transcripts] [--dry-run]',
	description: `
		Everything is scanned for secrets once more, and what fails is held back. Code goes only when the remote has
		the commit that it started from. With the git setting ait.share=landed, an attempt goes only once its work is
		in a pushed branch. --dry-run shows the titles, prompts and files that would go.

		What others changed meanwhile is merged. No branch is pushed. REMOTE is a name or URL: by default the git
		setting ait.remote, or else origin.
	`,
	flags: pushFlags,
	operands: {least: 0, most: 1},
	examples: ['git ait push --dry-run', 'git ait push --only latest', 'git ait push upstream --transcripts'],
	run: async ({flags, operands: [remote], output}) => syncWithRemote('push', remote, flags, output),
});

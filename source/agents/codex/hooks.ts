// Codex runs a hook only once the user has approved it. It remembers that by the hook's place in the file, and by its
// text.
import path from 'node:path';
import {parse as parseToml} from 'smol-toml';
import {ifPossible} from '../../system/failure.js';
import {contextAtEvent, type MergedHooks} from '../hooks.js';
import {fieldsAt, textAt} from '../transcripts/json-fields.js';
import {textOfFile} from '../transcripts/locations.js';
import {codexHome} from './transcript-files.js';

const plain = (text: string) => text.replaceAll('_', '').toLowerCase();

export const hooks: MergedHooks = {
	home: codexHome,
	file: 'hooks.json',
	events: {
		UserPromptSubmit: 'prompt', PreToolUse: 'before', PostToolUse: 'after', Stop: 'stop',
	},
	timeout: 10,
	formatContext: contextAtEvent('UserPromptSubmit'),
	findObstacle(place, places) {
		const config = ifPossible(() => parseToml(textOfFile(path.join(codexHome(place), 'config.toml')) ?? ''));
		const approved = fieldsAt(config, 'hooks', 'state').filter(([, state]) => textAt(state, 'trusted_hash'));
		const isApproved = (ours: string) =>
			approved.some(([key]) => plain(key).endsWith(plain(`hooks.json:${ours}:0`)));
		return places.every(ours => isApproved(ours))
			? undefined
			: 'Approve them in Codex: start codex, and trust them at "Hooks need review".';
	},
};

import path from 'node:path';
import {contextAtEvent, type MergedHooks} from '../hooks.js';
import {valueAt} from '../transcripts/json-fields.js';
import {agentFolder, jsonOfFile, type Surroundings} from '../transcripts/locations.js';

const home = (place: Surroundings) => agentFolder(place, 'CLAUDE_CONFIG_DIR', '.claude');

export const hooks: MergedHooks = {
	home,
	file: 'settings.json',
	events: {
		UserPromptSubmit: 'prompt',
		PreToolUse: 'before',
		PostToolUse: 'after',
		PostToolUseFailure: 'after',
		Stop: 'stop',
	},
	timeout: 10,
	formatContext: contextAtEvent('UserPromptSubmit'),
	findObstacle(place) {
		const file = path.join(home(place), 'settings.json');
		return valueAt(jsonOfFile(file), 'disableAllHooks') === true
			? `Take "disableAllHooks" out of ${file}.`
			: undefined;
	},
};

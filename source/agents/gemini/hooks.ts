import path from 'node:path';
import {contextAtEvent, type MergedHooks} from '../hooks.js';
import {valueAt} from '../transcripts/json-fields.js';
import {jsonOfFile} from '../transcripts/locations.js';
import {geminiHome} from './transcript-files.js';

export const hooks: MergedHooks = {
	home: geminiHome,
	file: 'settings.json',
	events: {
		BeforeAgent: 'prompt', BeforeTool: 'before', AfterTool: 'after', AfterAgent: 'stop',
	},
	// Gemini counts in milliseconds.
	timeout: 10_000,
	formatContext: contextAtEvent('BeforeAgent'),
	findObstacle(place) {
		const file = path.join(geminiHome(place), 'settings.json');
		return valueAt(jsonOfFile(file), 'hooksConfig', 'enabled') === false
			? `Turn hooksConfig.enabled on in ${file}.`
			: undefined;
	},
};

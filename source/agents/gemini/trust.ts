// Gemini trusts folders by path, and ignores the settings of one that it does not trust. A workspace must get the same
// answer as the checkout, whether that is yes, no, or none yet.
import path from 'node:path';
import {ifPossible} from '../../system/failure.js';
import {isWithin} from '../../system/files/paths.js';
import {realPath} from '../../system/files/read.js';
import {writeAtomically} from '../../system/files/write.js';
import type {Environment} from '../../system/process/environment.js';
import type {AgentLaunch} from '../adapter.js';
import {fieldsAt, textAt} from '../transcripts/json-fields.js';
import {jsonOfFile} from '../transcripts/locations.js';
import {geminiHome} from './transcript-files.js';

type Rule = {folder: string; level: unknown};

const fileVariable = 'GEMINI_CLI_TRUSTED_FOLDERS_PATH';

const resolveLinks = (folder: string) => ifPossible(() => realPath(folder)) ?? folder;

function appliesTo({folder, level}: Rule, directory: string): boolean {
	const top = resolveLinks(level === 'TRUST_PARENT' ? path.dirname(folder) : folder);
	return top === path.sep || isWithin(resolveLinks(directory), top);
}

/** As in Gemini, the rule with the longest path decides. */
function levelOf(rules: readonly Rule[], directory: string): unknown {
	const longestFirst = rules.toSorted((a, b) => b.folder.length - a.folder.length);
	const level = longestFirst.find(rule => appliesTo(rule, directory))?.level;
	return level === 'TRUST_PARENT' ? 'TRUST_FOLDER' : level;
}

/** Returns the variable that points Gemini to a list made for this run. The user's own list is never written. */
export function carryTrust(launch: AgentLaunch): Environment {
	const {checkout, root, directory, scratch, environment} = launch;
	const userFile = textAt(environment, fileVariable) ?? path.join(geminiHome(launch), 'trustedFolders.json');
	const rules = fieldsAt(jsonOfFile(userFile)).map(([folder, level]) => ({folder, level}));
	const level = levelOf(rules, path.join(checkout, path.relative(root, directory)));
	if (level === levelOf(rules, directory)) {
		return {};
	}

	const others = rules.filter(rule => !appliesTo(rule, directory));
	const list = Object.fromEntries([...others, {folder: directory, level}].map(rule => [rule.folder, rule.level]));
	const file = path.join(scratch, 'gemini-trusted-folders.json');
	writeAtomically(file, JSON.stringify(list));
	return {[fileVariable]: file};
}

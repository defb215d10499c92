import type {Flags} from './command.js';
import {parseWholeNumber} from './number-flags.js';

export const allCommentsFlag = {
	'all-comments': {description: 'Take the comments of people who cannot write to the repository too'},
} as const satisfies Flags;

export const trustForkFlag = {
	'trust-fork': {description: 'With --pr: run the code of somebody\'s fork. It gets none of your ignored files'},
} as const satisfies Flags;

export const parsePullNumber = (text: string) => parseWholeNumber('--pr', text.replace(/^[#!]/u, ''));

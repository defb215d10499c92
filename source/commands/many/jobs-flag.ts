import {parseNumberBetween} from '../number-flags.js';

/** The most attempts that race, batch or review work on at once. */
export const maxJobs = 64;

export const parseJobs = (text: string) => parseNumberBetween('--jobs', text, {least: 1, most: maxJobs});

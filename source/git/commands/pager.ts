import process from 'node:process';
import type {Repository} from '../repository.js';
import {git} from '../run.js';
import {isEnabled} from './config.js';

/** The shell command that git would page the output of its own command `name` with, if any. */
export async function pagerFor(repository: Repository, name: string): Promise<string | undefined> {
	const {config} = repository;
	// The setting is a boolean, or else a pager for this command alone.
	const key = config.has(`pager.${name}`) ? `pager.${name}` : 'pager.ait';
	const setting = config.get(key);
	if (setting !== undefined && /^(?:false|no|off|0|)$/iu.test(setting)) {
		return undefined;
	}

	const ownPager = isEnabled(config, key) ? undefined : setting;
	const pager = process.env.GIT_PAGER ?? ownPager ?? await git(repository, ['var', 'GIT_PAGER'], {allow: 'any'});
	return pager === '' || pager === 'cat' ? undefined : pager;
}

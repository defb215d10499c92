import process from 'node:process';
import type {Repository} from '../repository.js';
import {git} from '../run.js';
import {isEnabled} from './config.js';

/** The shell command that git would page the output of its own command `name` with, if any. */
export async function pagerFor(repository: Repository, name: string): Promise<string | undefined> {
	const {config} = repository;
	const key = [`pager.${name}`, 'pager.ait'].find(key => config.has(key));
	const setting = key === undefined ? 'true' : config.get(key)!;
	if (/^(?:false|no|off|0|)$/iu.test(setting)) {
		return undefined;
	}

	const own = key === undefined || isEnabled(config, key) ? undefined : setting;
	const pager = process.env.GIT_PAGER ?? own ?? await git(repository, ['var', 'GIT_PAGER'], {allow: 'any'});
	return pager === '' || pager === 'cat' ? undefined : pager;
}

import path from 'node:path';
import {exists} from '../system/files/read.js';

// Only what a tool makes again by itself. `build` and `dist` are not here: people keep things in them.
const cacheNames = new Set([
	'node_modules',
	'.pnpm-store',
	'.next',
	'.nuxt',
	'.svelte-kit',
	'.turbo',
	'.parcel-cache',
	'.vite',
	'.nyc_output',
	'.eslintcache',
	'.cache',
	'__pycache__',
	'.pytest_cache',
	'.mypy_cache',
	'.ruff_cache',
	'.tox',
	'.gradle',
	'.DS_Store',
]);

const cachePattern = /\.(?:pyc|tsbuildinfo|egg-info)$|^\.aider\.tags\.cache\./u;

/** Python's virtual environments and Cargo's `target`, among others, say what they are. */
const cacheTags = ['pyvenv.cfg', 'CACHEDIR.TAG'];

/** Whether a file or folder can be deleted without loss. */
export function isCache(root: string, entry: string): boolean {
	const name = path.basename(entry);
	const hasCacheName = cacheNames.has(name) || cachePattern.test(name);
	return hasCacheName || cacheTags.some(tag => exists(path.join(root, entry, tag)));
}

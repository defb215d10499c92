// Git and ripgrep do not see workspaces inside the checkout. Tools that ignore `info/exclude` do.
import path from 'node:path';
import * as v from 'valibot';
import type {Repository} from '../../git/repository.js';
import {isWithin} from '../../system/files/paths.js';
import {inspect, listDirectory, readText} from '../../system/files/read.js';
import {parseJson} from '../../system/text/json.js';
import {fine, type Finding} from './finding.js';

const tools = [
	{
		name: 'Jest', dependency: 'jest', files: /^jest\.config\./u, line: (folder: string) => `modulePathIgnorePatterns: ['<rootDir>/${folder}/']`,
	},
	{
		name: 'Vitest', dependency: 'vitest', files: /^vitest\.config\./u, line: (folder: string) => `test: {exclude: [...configDefaults.exclude, '${folder}/**']}`,
	},
	{
		name: 'ESLint', dependency: 'eslint', files: /^(?:eslint\.config\.|\.eslintrc)/u, line: (folder: string) => `{ignores: ['${folder}/']}`,
	},
	{
		name: 'tsc', dependency: 'typescript', files: /^tsconfig\.json$/u, line: (folder: string) => `"exclude": ["node_modules", "${folder}"]`,
	},
];

const names = v.optional(v.record(v.string(), v.unknown()), {});
const manifestSchema = v.object({dependencies: names, devDependencies: names, jest: v.optional(v.unknown())});

export function checkNesting({mainRoot}: Repository, root: string): Finding {
	const check = 'workspaces';
	if (!isWithin(root, mainRoot)) {
		return fine(check, `outside the checkout, in ${root}`);
	}

	const place = path.relative(mainRoot, root);
	const folder = place.startsWith('.ait/') ? '.ait' : place;
	const read = (name: string) => inspect(path.join(mainRoot, name))?.isFile() ? readText(path.join(mainRoot, name)) ?? '' : '';
	const manifest = parseJson(manifestSchema, read('package.json'));
	const present = listDirectory(mainRoot);
	// Where else each may be told what to ignore.
	const elsewhere: Record<string, () => string[]> = {
		Jest: () => [JSON.stringify(manifest?.jest ?? '')],
		Vitest: () => present.filter(name => name.startsWith('vite.config.')).map(name => read(name)),
		ESLint: () => [read('.eslintignore')],
	};
	const exposed = tools.filter(({name, dependency, files}) => {
		const configs = present.filter(file => files.test(file));
		const isUsed = configs.length > 0 || dependency in {...manifest?.dependencies, ...manifest?.devDependencies};
		return isUsed && ![...configs.map(file => read(file)), ...elsewhere[name]?.() ?? []].some(text => text.includes(folder));
	});
	// The wildcards of tsc skip a folder whose name starts with a dot.
	const isSkipped = (name: string) => name === 'tsc' && /(?:^|\/)\./u.test(folder);
	const affected = exposed.map(({name}) => name).filter(name => !isSkipped(name));
	if (exposed.length === 0) {
		return fine(check, `in ${place}`);
	}

	return {
		check,
		level: affected.length > 0 ? 'warning' : 'note',
		summary: `inside the checkout, in ${place}`,
		cost: affected.length > 0 ? `${affected.join(', ')} may read each workspace's files as well as yours.` : 'None, unless tsconfig.json names that folder: its wildcards skip it.',
		remedy: [...exposed.map(({name, line}) => `${name}: ${line(folder)}`), 'Or move them out: set workspace.root in .aitrc, then git ait trust'],
	};
}

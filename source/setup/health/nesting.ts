// Whether tools in the project will read workspaces that lie inside the checkout. Git and ripgrep do not, but tools
// that take no notice of `info/exclude` do.
import path from 'node:path';
import * as v from 'valibot';
import type {Settings} from '../../config/settings.js';
import type {Repository} from '../../git/repository.js';
import {isWithin} from '../../system/files/paths.js';
import {inspect, listDirectory, readText} from '../../system/files/read.js';
import {parseJson} from '../../system/text/json.js';
import {findRoot} from '../../workspace/root-choice.js';
import {fine, type Finding} from './finding.js';

const dependenciesSchema = v.optional(v.record(v.string(), v.unknown()), {});
const manifestSchema = v.object({
	dependencies: dependenciesSchema,
	devDependencies: dependenciesSchema,
	jest: v.optional(v.unknown()),
});

/** The files at the top of the user's checkout. */
type TopFiles = {
	names: string[];
	/** Empty for anything but a regular file. */
	read: (name: string) => string;
	manifest: v.InferOutput<typeof manifestSchema> | undefined;
};

type Tool = {
	name: string;
	packageName: string;
	configFiles: RegExp;
	/** The text of the other places where it may be told what to ignore. */
	otherSettings?: (top: TopFiles) => string[];
	/** The setting that makes it ignore a folder. */
	ignoreSetting: (folder: string) => string;
	/** Its wildcards skip a folder whose name starts with a dot. */
	skipsDotFolders?: true;
};

const tools: Tool[] = [
	{
		name: 'Jest',
		packageName: 'jest',
		configFiles: /^jest\.config\./u,
		otherSettings: ({manifest}) => [JSON.stringify(manifest?.jest ?? '')],
		ignoreSetting: folder => `modulePathIgnorePatterns: ['<rootDir>/${folder}/']`,
	},
	{
		name: 'Vitest',
		packageName: 'vitest',
		configFiles: /^vitest\.config\./u,
		otherSettings: ({names, read}) => names.filter(name => name.startsWith('vite.config.')).map(name => read(name)),
		ignoreSetting: folder => `test: {exclude: [...configDefaults.exclude, '${folder}/**']}`,
	},
	{
		name: 'ESLint',
		packageName: 'eslint',
		configFiles: /^(?:eslint\.config\.|\.eslintrc)/u,
		otherSettings: ({read}) => [read('.eslintignore')],
		ignoreSetting: folder => `{ignores: ['${folder}/']}`,
	},
	{
		name: 'tsc',
		packageName: 'typescript',
		configFiles: /^tsconfig\.json$/u,
		ignoreSetting: folder => `"exclude": ["node_modules", "${folder}"]`,
		skipsDotFolders: true,
	},
];

function readTopFiles(root: string): TopFiles {
	function read(name: string): string {
		const file = path.join(root, name);
		return inspect(file)?.isFile() ? readText(file) ?? '' : '';
	}

	return {read, manifest: parseJson(manifestSchema, read('package.json')), names: listDirectory(root)};
}

/** Whether the project uses this tool, and none of the tool's settings mentions the folder. */
function needsIgnoreSetting(tool: Tool, top: TopFiles, folder: string): boolean {
	const configFiles = top.names.filter(name => tool.configFiles.test(name));
	const dependencies = {...top.manifest?.dependencies, ...top.manifest?.devDependencies};
	const isUsed = configFiles.length > 0 || tool.packageName in dependencies;
	if (!isUsed) {
		return false;
	}

	const settings = [...configFiles.map(name => top.read(name)), ...tool.otherSettings?.(top) ?? []];
	return !settings.some(text => text.includes(folder));
}

export function checkNesting(repository: Repository, settings: Settings): Finding {
	const {mainRoot} = repository;
	const {root: workspacesRoot, obstacle} = findRoot(repository, settings);
	const check = 'workspaces';
	if (!isWithin(workspacesRoot, mainRoot)) {
		return fine(check, `outside the checkout, in ${workspacesRoot}`);
	}

	const location = path.relative(mainRoot, workspacesRoot);
	const folderToIgnore = location.startsWith('.ait/') ? '.ait' : location;
	const top = readTopFiles(mainRoot);
	const unconfigured = tools.filter(tool => needsIgnoreSetting(tool, top, folderToIgnore));
	const reason = obstacle === undefined ? '' : `, since ${obstacle}`;
	const summary = `inside the checkout, in ${location}${reason}`;
	const moveOut = 'set workspace.root in .aitrc, then git ait trust';
	if (unconfigured.length === 0) {
		const cost = 'Tools may read them as part of your project, and git clean -xdff deletes them.';
		return obstacle === undefined
			? fine(check, `in ${location}`)
			: {
				check, level: 'warning', summary, cost, remedy: [`To move them out: ${moveOut}`],
			};
	}

	const isDotFolder = /(?:^|\/)\./u.test(folderToIgnore);
	const affected = unconfigured.filter(tool => !(isDotFolder && tool.skipsDotFolders)).map(({name}) => name);
	return {
		check,
		level: affected.length > 0 ? 'warning' : 'note',
		summary,
		cost: affected.length > 0
			? `${affected.join(', ')} may read each workspace's files as well as yours.`
			: 'None, unless tsconfig.json names that folder: its wildcards skip it.',
		remedy: [
			...unconfigured.map(({name, ignoreSetting}) => `${name}: ${ignoreSetting(folderToIgnore)}`),
			`Or move them out: ${moveOut}`,
		],
	};
}

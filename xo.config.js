// Imports point down this list, never up. Folders on one line are the same layer.
const layers = [
	['cli'],
	['commands'],
	['tui', 'report'],
	['fleet'],
	['setup'],
	['sharing', 'importing'],
	['attempts'],
	['provenance', 'memory', 'query'],
	['agents'],
	['workspace'],
	['store'],
	['redaction', 'config'],
	['git'],
	['system'],
];

function layerRule(folder, foldersAbove) {
	// `git/commands/` shares its name with the layer of our own commands.
	const names = foldersAbove.map(name => folder === 'git' && name === 'commands' ? String.raw`commands(?!/[\w-]+\.js)` : name);
	const upward = {regex: String.raw`^(\.\./)+(${names.join('|')})/`, message: 'Imports point down the layers, never up.'};
	const nodegit = {regex: '^nodegit$', message: 'Only source/git reads the repository.'};
	const patterns = [...(foldersAbove.length > 0 ? [upward] : []), ...(folder === 'git' ? [] : [nodegit])];
	return {files: [`source/${folder}/**`], rules: {'no-restricted-imports': ['error', {patterns}]}};
}

const layerRules = layers.flatMap((folders, depth) => folders.map(folder => layerRule(folder, layers.slice(0, depth).flat())));

const config = [
	{
		files: ['**/*.{js,cjs,ts,tsx}'],
		rules: {
			// Git calls that depend on each other, or on a lock, have to run in turn.
			'no-await-in-loop': 'off',
			'require-unicode-regexp': ['error', {requireFlag: 'u'}],
			// Environment variables and git's letter codes are not camel case.
			'@typescript-eslint/naming-convention': 'off',
			// Nor are the keys of other people's JSON.
			camelcase: ['error', {properties: 'never'}],
			// Git's output is parsed with Buffer's methods, and the JSON contract says null.
			'@typescript-eslint/no-restricted-types': 'off',
			'@stylistic/max-len': ['error', {
				code: 200, tabWidth: 4, ignoreStrings: true, ignoreTemplateLiterals: true, ignoreRegExpLiterals: true,
			}],
			// These two contradict unicorn/empty-brace-spaces and Node's own listener types.
			'@stylistic/curly-newline': 'off',
			'@typescript-eslint/strict-void-return': 'off',
		},
	},
	{
		files: ['source/**/*.{ts,tsx}'],
		rules: {
			'@stylistic/max-len': ['error', {code: 120, tabWidth: 4}],
			'@typescript-eslint/no-non-null-assertion': 'error',
		},
	},
	{
		files: ['test/**'],
		// It takes a variable for a message that is no string.
		rules: {'ava/assertion-arguments': 'off'},
	},
	...layerRules,
];

export default config;

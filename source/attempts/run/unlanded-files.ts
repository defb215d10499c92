// Ignored files that look like source. They do not land, so a check that needs them says nothing of what does.
import path from 'node:path';
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {parentsOf} from '../../system/files/paths.js';
import {
	exists, inspect, isExecutable, listDirectory, readBytes, walkFiles,
} from '../../system/files/read.js';
import {listLeftovers} from '../../workspace/leftovers.js';
import {readProvided} from '../../workspace/markers.js';
import type {Project} from '../project.js';

const maxComparedBytes = 1024 * 1024;

const settingsName = /^\.(?:env|aider|claude|codex|cursor|gemini|idea$|vscode$)|\.env$|^\.dev\.vars$/u;
const outputName = /\.(?:log|pid|tmp|swp|map|o|a|so|class|db|sqlite3?|egg-info)$|^\.coverage|^nohup\.out$/u;
const outputFolders = new Set(['dist', 'coverage', 'htmlcov', 'test-results', '.yarn', '.bundle', 'bower_components']);

/** People also keep source under these names. They are output or dependencies only beside a file that makes them. */
const builtFolders = new Set(['build', '_build', 'out', 'target', 'obj', 'vendor', 'deps', 'Pods']);
const buildFileName = /^(?:package\.json|composer\.json|pyproject\.toml|setup\.py|Cargo\.toml|go\.mod|pom\.xml)$/u;
const buildScriptName = /^(?:Makefile|CMakeLists\.txt|Gemfile|Podfile|mix\.exs|(?:meson\.)?build\..+|.+\.csproj)$/u;

function isMadeByTools(root: string, entry: string): boolean {
	const name = path.basename(entry);
	const neighbours = builtFolders.has(name) ? listDirectory(path.join(root, path.dirname(entry))) : [];
	const isBuilt = neighbours.some(other => buildFileName.test(other) || buildScriptName.test(other));
	return isBuilt || outputFolders.has(name) || outputName.test(name) || settingsName.test(name);
}

function isCompiled(file: string): boolean {
	return exists(`${file}.map`) || (isExecutable(file) && readBytes(file)?.includes(0) === true);
}

function isSameFile(first: string, second: string): boolean {
	const isSmall = [inspect(first), inspect(second)].every(stats => stats?.isFile() && stats.size <= maxComparedBytes);
	return isSmall && readBytes(first)?.toString('latin1') === readBytes(second)?.toString('latin1');
}

/** New ignored files, and changed copies of the checkout's. Call it when the workspace's work has just been saved. */
export async function listUnlandedSource(project: Project, attempt: Attempt, workspace: Checkout): Promise<string[]> {
	const {root} = workspace;
	const {workspace: {keep}} = await project.settings();
	const provided = readProvided(workspace);
	const skipped = new Set(attempt.facts.skipped?.map(entry => entry.replace(/\/$/u, '')));
	// What the agent wrote with its own file tools is source, wherever it is.
	const written = new Set(attempt.filesWritten?.filter(file => !settingsName.test(file)));

	function looksLikeSource(file: string): boolean {
		const steps = [...parentsOf(file), file];
		const isFromSetup = provided.made.has(file) && !provided.copied.has(file);
		if (steps.some(step => skipped.has(step) || path.basename(step) === '.git')) {
			return false;
		}

		const isOutput = isFromSetup
			|| steps.some(step => isMadeByTools(root, step))
			|| isCompiled(path.join(root, file));
		return written.has(file) || !isOutput;
	}

	const leftovers = await listLeftovers(workspace, {provided, keep, skipped: []});
	return leftovers
		.flatMap(entry => [...walkFiles(root, entry)])
		.filter(file => looksLikeSource(file))
		.filter(file => !isSameFile(path.join(root, file), path.join(project.repository.root, file)));
}

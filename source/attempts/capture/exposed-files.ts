import path from 'node:path';
import {readStatus} from '../../git/commands/status.js';
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {inspect} from '../../system/files/read.js';
import {someOf} from '../../system/text/wording.js';
import {dependencyTest, readProvided} from '../../workspace/markers.js';
import {keptPath, setAside} from '../../workspace/set-aside.js';
import type {Project} from '../project.js';

/** Other code may come with another `.gitignore`. What it no longer ignores must not slip into the next commit. */
export async function setAsideExposed(project: Project, {id}: Attempt, workspace: Checkout): Promise<void> {
	const {repository, notify} = project;
	const [{entries}, {workspace: {maxFileSize}}] = await Promise.all([readStatus(workspace), project.settings()]);
	const {copied, made} = readProvided(workspace);
	const isDependency = dependencyTest(workspace);
	const wouldBeCaptured = (file: string) => {
		if (file.endsWith('/') || copied.has(file) || made.has(file) || isDependency(file)) {
			return false;
		}

		const stats = inspect(path.join(workspace.root, file));
		return stats !== undefined && stats.size <= maxFileSize;
	};

	const exposed = entries.filter(entry => entry.isUntracked && wouldBeCaptured(entry.path)).map(entry => entry.path);
	setAside(repository, id, workspace.root, exposed);
	if (exposed.length > 0) {
		const folder = keptPath(repository, id);
		notify(`Set aside, since this version does not ignore them: ${someOf(exposed)}\n  in ${folder}`);
	}
}

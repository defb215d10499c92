// Passes a command to agent-browser, in a browser that is the attempt's own.
import path from 'node:path';
import process from 'node:process';
import type {Attempt} from '../../store/attempt.js';
import {browsersPath} from '../../store/server.js';
import {Failure, messageOf} from '../../system/failure.js';
import {isWithin} from '../../system/files/paths.js';
import {inspect, listDirectory} from '../../system/files/read.js';
import {makeDirectory} from '../../system/files/write.js';
import {findExecutable} from '../../system/process/executable.js';
import {withInterruption} from '../../system/process/interruption.js';
import {launchDirectly} from '../../system/process/launch.js';
import {someOf} from '../../system/text/wording.js';
import type {Project} from '../project.js';
import {isPictureName, pagePlaces, picturePlace} from './browser-words.js';
import {keepScreenshots} from './screenshots.js';
import {findUrl, inheritedPort, serveAttempt} from './serve.js';
import {browserEnvironment, browserProgram} from './stop.js';

const answerTimeoutMs = 5000;

/** An agent may have started a server by itself, on its port. If there is none at all, one is started. */
async function urlOf(project: Project, attempt: Attempt): Promise<string> {
	const port = inheritedPort(attempt);
	const running = attempt.url ?? (port ? await findUrl(port, AbortSignal.timeout(answerTimeoutMs)) : undefined);
	if (running) {
		return running;
	}

	const {url, shortId} = await serveAttempt(project, attempt);
	if (url === undefined) {
		throw new Failure(`The server of ${shortId} answered once, and ended.`);
	}

	project.notify(`Serving ${shortId} at ${url}`);
	return url;
}

/** A picture that was saved in the workspace would be committed, so it goes to `folder`. */
function pictureFile({workspace}: Attempt, folder: string, name: string): string {
	const file = path.resolve(name);
	return workspace !== undefined && isWithin(file, workspace) ? path.join(folder, path.basename(file)) : file;
}

/** When each picture was last written, among those in `folder` and the one that is named. */
function pictureTimes(folder: string, named: string | undefined): Map<string, number | undefined> {
	const files = listDirectory(folder).filter(name => isPictureName(name)).map(name => path.join(folder, name));
	return new Map([...files, ...(named ? [named] : [])].map(file => [file, inspect(file)?.mtimeMs]));
}

/** A sandbox may keep an agent from writing to git. Its browser has done what it asked all the same. */
async function tryKeep(project: Project, attempt: Attempt, files: string[]): Promise<void> {
	const names = someOf(files.map(file => path.basename(file)));
	try {
		await keepScreenshots(project, attempt, files);
		project.notify(`Kept ${names} as evidence of ${attempt.shortId}.`);
	} catch (error) {
		project.notify(`Could not keep ${names} as evidence: ${messageOf(error)}`);
	}
}

/** Resolves with agent-browser's exit status. */
export async function driveBrowser(project: Project, attempt: Attempt, given: readonly string[]): Promise<number> {
	const program = findExecutable(browserProgram, process.cwd());
	if (program === undefined) {
		throw new Failure(`git ait web needs ${browserProgram}, which is not on PATH.`, {
			hint: 'Install it with: npm install --global agent-browser\n'
				+ 'If you have no Chrome or Chromium, then also: agent-browser install',
		});
	}

	const pages = pagePlaces(given);
	const url = pages.length > 0 ? await urlOf(project, attempt) : '';
	const words = given.map((word, index) => pages.includes(index) ? url + word : word);
	const folder = browsersPath(project.repository, attempt.id);
	const place = picturePlace(words);
	const picture = place === undefined ? undefined : pictureFile(attempt, folder, words[place] ?? '');

	makeDirectory(folder);
	const before = pictureTimes(folder, picture);
	const {exitCode} = await withInterruption(async interruption => launchDirectly({
		command: [program, ...words.map((word, index) => index === place ? picture ?? word : word)],
		directory: process.cwd(),
		environment: browserEnvironment(project.repository, attempt),
		interruption,
	}));
	const taken = [...pictureTimes(folder, picture)].filter(([file, time]) => time !== before.get(file));
	if (taken.length > 0) {
		await tryKeep(project, attempt, taken.map(([file]) => file));
	}

	return exitCode;
}

// What race, batch and review have in common.
import {openProject} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {Board} from '../../report/board.js';
import {numberBetween} from '../values.js';

export const maxJobs = 64;

export const parseJobs = (text: string) => numberBetween('--jobs', text, [1, maxJobs]);

/** Works on the project with a board on the screen, above which its messages appear. */
export async function withBoard<T>(work: (project: Project, board: Board) => Promise<T>): Promise<T> {
	const board = new Board();
	try {
		return await work(await openProject(board.note), board);
	} finally {
		board.close();
	}
}

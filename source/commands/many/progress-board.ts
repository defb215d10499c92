import {openProject} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {Board} from '../../report/board.js';

/** Opens the project with a board on the screen, a row for each attempt. The project's messages appear above it. */
export async function withBoard<T>(work: (project: Project, board: Board) => Promise<T>): Promise<T> {
	const board = new Board();
	try {
		return await work(await openProject(board.note), board);
	} finally {
		board.close();
	}
}

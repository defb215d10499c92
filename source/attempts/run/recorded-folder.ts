import {mask} from '../../redaction/mask.js';
import type {Attempt} from '../../store/attempt.js';
import {oneLine} from '../../system/text/printable.js';
import type {Project} from '../project.js';

function fitsAroundMasks(folder: string, masked: string): boolean {
	const parts = masked.split(mask);
	return folder.startsWith(parts.at(0) ?? '') && folder.endsWith(parts.at(-1) ?? '') && !folder.includes(mask);
}

/**
The subfolder that an attempt was started in. An older record may have a mask in its name. Then the folder that the user
stands in serves, if it fits, and otherwise the top.
*/
export function recordedFolder({repository, notify}: Project, {directory = '', shortId}: Attempt): string {
	if (!directory.includes(mask)) {
		return directory;
	}

	if (fitsAroundMasks(repository.prefix, directory)) {
		return repository.prefix;
	}

	const advice = 'To run it in that folder, resume it from there.';
	notify(`The record of ${shortId} names its folder as ${oneLine(directory)}, so it runs at the top. ${advice}`);
	return '';
}

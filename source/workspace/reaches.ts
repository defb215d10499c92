// A reach is something through which a command in a workspace still loads the code of the user's checkout.
// A check that passes there may not have tested the attempt's code.
import path from 'node:path';
import * as v from 'valibot';
import type {Checkout} from '../git/repository.js';
import {readText} from '../system/files/read.js';
import {remove, writeAtomically} from '../system/files/write.js';
import {parseJson} from '../system/text/json.js';
import {markerPath} from './markers.js';

/** Those through the project's own links and path dependencies are found at another time than the rest. */
const pathReachesFile = ({gitDirectory}: Checkout) => path.join(gitDirectory, 'ait-path-reaches.json');

/** Short phrases that name each reach, as found when the present session began. */
export function readReaches(workspace: Checkout): string[] {
	const files = [markerPath(workspace, 'reaches'), pathReachesFile(workspace)];
	return files.flatMap(file => parseJson(v.array(v.string()), readText(file)) ?? []);
}

function writeList(file: string, reaches: readonly string[]): void {
	if (reaches.length > 0) {
		writeAtomically(file, JSON.stringify(reaches));
	} else {
		remove(file);
	}
}

export function writeReaches(workspace: Checkout, reaches: readonly string[]): void {
	writeList(markerPath(workspace, 'reaches'), reaches);
}

export function writePathReaches(workspace: Checkout, reaches: readonly string[]): void {
	writeList(pathReachesFile(workspace), reaches);
}

// A reach is something through which a command in a workspace still loads the code of the user's checkout.
// A check that passes there may not have tested the attempt's code.
import * as v from 'valibot';
import type {Checkout} from '../git/repository.js';
import {remove, writeAtomically} from '../system/files/write.js';
import {parseJson} from '../system/text/json.js';
import {markerPath, readMarker} from './markers.js';

/** Short phrases that name each reach, as found when the present session began. */
export function readReaches(workspace: Checkout): string[] {
	return parseJson(v.array(v.string()), readMarker(workspace, 'reaches')) ?? [];
}

export function writeReaches(workspace: Checkout, reaches: readonly string[]): void {
	if (reaches.length > 0) {
		writeAtomically(markerPath(workspace, 'reaches'), JSON.stringify(reaches));
	} else {
		remove(markerPath(workspace, 'reaches'));
	}
}

import path from 'node:path';
import type {Repository} from '../git/repository.js';
import {isWithin} from '../system/files.js';
import {oneLine} from '../system/text.js';

/** A path for people: from the top of the main checkout if it lies there, and otherwise in full. */
export const shownPath = ({mainRoot}: Repository, file: string) => oneLine(isWithin(file, mainRoot) ? path.relative(mainRoot, file) || '.' : file);

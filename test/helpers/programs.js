// Tests that need more than Node and git are skipped where that is missing. `.ci/run` installs it all, and fails on a skip.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';

export const findProgram = name => process.env.PATH.split(path.delimiter).map(folder => path.join(folder, name)).find(file => fs.existsSync(file));

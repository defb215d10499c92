// The manual's pages, and the blocks of code in them.
import fs from 'node:fs';
import path from 'node:path';
import {projectRoot} from './sandbox.js';

export const pages = ['readme.md', ...fs.readdirSync(path.join(projectRoot, 'docs')).filter(name => name.endsWith('.md')).map(name => `docs/${name}`)];
export const read = page => fs.readFileSync(path.join(projectRoot, page), 'utf8');
export const blocksOf = (page, kinds) => [...read(page).matchAll(/^```(\w+)\n([^]*?)^```$/gmu)].filter(([, kind]) => kinds.includes(kind)).map(match => match[2]);

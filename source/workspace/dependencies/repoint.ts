// Installers write the checkout's path into links, scripts and a few small files. Their copies get the workspace's.
import type {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import {isWithin} from '../../system/files/paths.js';
import {decodeBytes, encodeText, toFsPath} from '../../system/text/bytes.js';
import {quoteWord} from '../../system/text/shell-quote.js';
import type {Relocation} from './relocation.js';

/** Paths within a copied folder, from its leading slash, of the files that may name the checkout. */
const filesWithPaths = [
	// `pyvenv.cfg`, and pnpm's `.modules.yaml`
	/^\/[^/]+$/u,
	// Launchers, and the scripts that activate an environment
	/(?:^\/bin|\/\.bin)\/[^/]+$/u,
	// Editable installs: `.pth` and `.egg-link` files, and finder modules
	/\/site-packages\/[^/]+$/u,
	/\.dist-info\/direct_url\.json$/u,
];

const maxRewrittenBytes = 1024 * 1024;

/** Older kernels cut a script's first line off here. */
const maxShebangLength = 127;

/** A first line cannot hold a long path, or one with a space. Then `sh` starts Python, in a way that Python skips. */
function mendShebang(script: string, root: string): string {
	const [line = ''] = script.split('\n', 1);
	const isFine = line.length <= maxShebangLength && !/\s/u.test(root);
	if (isFine || !line.startsWith(`#!${root}/`) || !line.includes('/bin/python')) {
		return script;
	}

	const [program = '', ...flags] = line.slice(`#!${root}`.length).split(' ');
	const command = [quoteWord(root + program), ...flags].join(' ');
	return `#!/bin/sh\n'''exec' ${command} "$0" "$@"\n' '''${script.slice(line.length)}`;
}

/** The content that the copy of a file in `folder` needs, if that is not the original's. */
export function repointFile(relocation: Relocation, folder: string, file: string, size: number): Buffer | undefined {
	const inner = file.slice(folder.length);
	if (size > maxRewrittenBytes || !filesWithPaths.some(pattern => pattern.test(inner))) {
		return undefined;
	}

	const bytes = fs.readFileSync(toFsPath(file));
	const text = bytes.includes(0) ? '' : decodeBytes(bytes);
	const moved = relocation.inText(text);
	return moved === text ? undefined : encodeText(mendShebang(moved, relocation.root));
}

/**
What the copy of a link points to. Within the workspace that is a relative path, which suits the next one too.
A link that leaves the checkout is not stable: what it passes through may come to lead back in.
*/
export function repointLink(relocation: Relocation, link: string, copy: string): {target: string; isStable: boolean} {
	const written = decodeBytes(fs.readlinkSync(toFsPath(link), 'buffer'));
	const absolute = path.resolve(path.dirname(link), written);
	const direct = relocation.ofSpelling(absolute);
	const moved = direct ?? relocation.of(absolute) ?? absolute;
	const isInside = isWithin(moved, relocation.root);
	return {target: isInside ? path.relative(path.dirname(copy), moved) || '.' : moved, isStable: direct !== undefined};
}

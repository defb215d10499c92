// The bundle copies other people's code, and their licences ask that the notices travel with it.
import fs from 'node:fs';
import path from 'node:path';

function notice(folder) {
	const {name, version, license, author} = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
	const texts = fs.readdirSync(folder)
		.filter(file => /^(?:licen[cs]e|copying|notice)/iu.test(file))
		.map(file => fs.readFileSync(path.join(folder, file), 'utf8').trim());
	if (texts.length === 0 && !license) {
		throw new Error(`${name} is bundled, but names no licence.`);
	}

	const body = texts.join('\n\n') || `The package holds no licence text. Its author: ${author?.name ?? author ?? 'not named'}.`;
	return `${name} ${version} (${license ?? 'see below'})\n\n${body}\n`;
}

/** The licence of each package that has code in the outputs of an esbuild metafile. */
export function bundledLicences(root, {outputs}) {
	const folders = Object.values(outputs)
		.flatMap(({inputs}) => Object.keys(inputs))
		.flatMap(file => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/u.exec(file) ?? []);
	const notices = new Set([...new Set(folders)].map(folder => notice(path.resolve(root, folder))));
	return ['git-ait bundles the following packages.\n', ...[...notices].toSorted()].join(`\n${'-'.repeat(80)}\n`);
}

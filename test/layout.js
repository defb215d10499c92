import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {projectRoot} from './helpers/sandbox.js';

const source = path.join(projectRoot, 'source');
const withoutExtension = file => file.replace(/\.(?:js|tsx?)$/u, '');

/** Each source file with the files that it imports, types and lazy imports included. */
function readImports() {
	const files = fs.readdirSync(source, {recursive: true}).filter(file => /\.tsx?$/u.test(file));
	return new Map(files.map(file => {
		const matches = fs.readFileSync(path.join(source, file), 'utf8').matchAll(/(?:from |import\()'(?<target>\.[^']+\.js)'/gu);
		const targets = [...matches].map(match => withoutExtension(path.join(path.dirname(file), match.groups.target)));
		return [withoutExtension(file), targets];
	}));
}

function findCycles(imports) {
	const cycles = [];
	const visited = new Set();
	function visit(file, trail) {
		if (trail.includes(file)) {
			cycles.push([...trail.slice(trail.indexOf(file)), file].join(' → '));
		} else if (!visited.has(file)) {
			visited.add(file);
			for (const target of imports.get(file)) {
				visit(target, [...trail, file]);
			}
		}
	}

	for (const file of imports.keys()) {
		visit(file, []);
	}

	return cycles;
}

test('no source file imports itself by way of others', t => {
	t.deepEqual(findCycles(new Map([['a', ['b']], ['b', ['a']]])), ['a → b → a']);
	t.deepEqual(findCycles(readImports()), []);
});

// A module hook for Node: `source/` imports shell scripts and style sheets as text, as the build lets it.
import fs from 'node:fs';

export async function load(url, context, nextLoad) {
	if (!/\.(?:sh|css)$/u.test(url)) {
		return nextLoad(url, context);
	}

	const text = fs.readFileSync(new URL(url), 'utf8');
	return {format: 'module', source: `export default ${JSON.stringify(text)};`, shortCircuit: true};
}

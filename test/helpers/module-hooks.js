// Module hooks for Node, so that a test loads `source/` as the build does.
import fs from 'node:fs';

const profilerStandIn = new URL('../../.ci/stand-ins/secretlint-profiler.js', import.meta.url).href;

/** With the real profiler, each scan is slower than the one before. */
export async function resolve(specifier, context, nextResolve) {
	return nextResolve(specifier === '@secretlint/profiler' ? profilerStandIn : specifier, context);
}

/** Shell scripts and style sheets are imported as text. */
export async function load(url, context, nextLoad) {
	if (!/\.(?:sh|css)$/u.test(url)) {
		return nextLoad(url, context);
	}

	const text = fs.readFileSync(new URL(url), 'utf8');
	return {format: 'module', source: `export default ${JSON.stringify(text)};`, shortCircuit: true};
}

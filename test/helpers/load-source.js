// Ava runs this before each test file. It lets the file import from `source/`, which is TypeScript.
// Most files only run the built command, and are spared the compiler, which costs more than many of their tests.
import fs from 'node:fs';
import {register as registerHooks} from 'node:module';
import test from 'ava';

const sourceFolder = new URL('../../source/', import.meta.url).href;

/** Whether a module imports from `source/`, itself or through its helpers. */
function importsSource(url, seen = new Set()) {
	if (url.href.startsWith(sourceFolder)) {
		return true;
	}

	if (seen.has(url.href) || !fs.existsSync(url)) {
		return false;
	}

	seen.add(url.href);
	const relativeImports = fs.readFileSync(url, 'utf8').matchAll(/(?:from |import\(?\s*)['`](\.\.?\/[^'`]+\.js)['`]/gu);
	return [...relativeImports].some(([, specifier]) => importsSource(new URL(specifier, url), seen));
}

if (importsSource(new URL(test.meta.file))) {
	const tsx = await import('tsx/esm/api');
	tsx.register();
	registerHooks('./module-hooks.js', import.meta.url);
}

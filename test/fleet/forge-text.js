import test from 'ava';
import fc from 'fast-check';
import {parseRemoteUrl} from '../../source/fleet/forge/forge.js';
import {fenced, inlineCode} from '../../source/fleet/forge/markdown.js';

const name = fc.stringMatching(/^[a-z][\w-]{0,6}$/u);

test('every form of a remote\'s address gives its host and its whole path', t => {
	const forms = [
		[path => `https://Forge.example/${path}`, 'forge.example', false],
		[path => `http://me:token@forge.example:3000/${path}`, 'forge.example:3000', false],
		[path => `forge.example:3000/${path}`, 'forge.example:3000', false],
		[path => `git@forge.example:${path}`, 'forge.example', true],
		[path => `ssh://git@forge.example:2222/${path}`, 'forge.example', true],
	];
	const paths = fc.array(name, {minLength: 2, maxLength: 4}).map(parts => parts.join('/'));
	fc.assert(fc.property(fc.constantFrom(...forms), paths, fc.constantFrom('', '.git', '/', '.git/'), ([spell, host, isSsh], path, ending) =>
		t.deepEqual(parseRemoteUrl(spell(path) + ending), {host, path, isSsh})), {seed: 1, numRuns: 300});
	t.deepEqual(['/srv/acme/app.git', '../acme/app', undefined].map(url => parseRemoteUrl(url)), [undefined, undefined, undefined]);
});

test('no text gets out of its code block or its cell', t => {
	const texts = fc.array(fc.constantFrom('`', '```', '\n', '\r', '\u001B[0m', '\0', '|', '\\', ' ', '@all', '<b>')).map(parts => parts.join(''));
	fc.assert(fc.property(texts, text => {
		const lines = fenced(text).split(/[\n\r]/u);
		const fence = lines.at(-1);
		t.is(lines[0], `${fence}text`);
		t.false(lines.slice(1, -1).some(line => line.includes(fence)));
		t.regex(inlineCode(text), /^`[^\n\r`|]+`$/u);
	}), {seed: 1, numRuns: 300});
});

// Whatever a remote, an agent or a file holds, a parser finds what is sound in it, or throws its own kind of error.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import fc from 'fast-check';
import {sectionsOf} from '../../source/memory/instruction-files.js';
import {pathsIn, termsOf} from '../../source/memory/terms.js';
import {attemptDetails} from '../../source/report/attempt-details.js';
import {attemptJson} from '../../source/report/attempt-json.js';
import {toAttempt} from '../../source/store/attempt.js';
import {parseEvents} from '../../source/store/records/events.js';
import {recordId} from '../helpers/records.js';
import {projectRoot} from '../helpers/sandbox.js';

/** `npm run test:break` tries many more cases than `npm test`, and other ones. */
const settings = process.env.AIT_TEST_ALL ? {seed: 2, numRuns: 50_000} : {seed: 1, numRuns: 2000};
const lines = fs.readFileSync(path.join(projectRoot, 'fixtures/format-1/events.jsonl'), 'utf8').trim().split('\n');

const placesIn = value => typeof value === 'object' && value !== null ? Object.keys(value).flatMap(key => [[value, key], ...placesIn(value[key])]) : [];

/** A real event, with one value anywhere in it replaced. */
const mutated = fc.tuple(fc.constantFrom(...lines), fc.nat(), fc.oneof(fc.jsonValue({maxDepth: 1}), fc.constantFrom('\u001B[2J', '__proto__', 'constructor', '', 2 ** 60, undefined))).map(([line, pick, value]) => {
	const event = JSON.parse(line);
	const places = placesIn(event);
	const [holder, key] = places[pick % places.length];
	holder[key] = value;
	return JSON.stringify(event);
});

const created = lines.find(line => line.includes('"type":"created"'));
const soundLines = fc.array(fc.constantFrom(...lines), {maxLength: 6});
const id = recordId('1');

/** The ids of a record's events, and the attempt as `show` gives it in JSON and in text. */
function show(eventLines) {
	const events = parseEvents(eventLines.join('\n'));
	const attempt = toAttempt({}, {
		id, tips: {}, facts: {}, events,
	});
	return {
		eventIds: events.map(event => event.id),
		json: attemptJson(attempt),
		text: attemptDetails(attempt, (_, text) => text),
	};
}

const idsIn = eventLines => eventLines.map(line => JSON.parse(line).id);

test('a record of any sound events is shown, with every one of them', t => {
	const {base, intent} = JSON.parse(created).data;
	t.notThrows(() => fc.assert(fc.property(soundLines, sound => {
		const {eventIds, json, text} = show([...sound, created]);
		assert.deepEqual(eventIds.toSorted(), [...new Set(idsIn([...sound, created]))].toSorted());
		assert.equal(json.intent.id, intent.id);
		assert.ok(text.includes(json.intent.title), 'The text has the title');
		assert.ok(sound.some(line => line.includes('"type":"captured"')) || json.base === base, 'The base is kept');
	}), {...settings, numRuns: settings.numRuns / 10}));
});

test('a record with any one value changed is shown safely, or named as unreadable', t => {
	let shown = 0;
	fc.assert(fc.property(soundLines, mutated, (sound, changed) => {
		const eventLines = [changed, ...sound, created];
		try {
			const {eventIds, json, text} = show(eventLines);
			assert.deepEqual(new Set(eventIds), new Set(idsIn(eventLines)));
			assert.equal(json.id, id);
			assert.ok(text.startsWith(id.slice(-8)), 'The text opens with the short id');
			assert.ok(!text.includes('\u001B'), 'The text has no escape sequence');
			shown++;
		} catch (error) {
			if (error.name !== 'UnreadableRecord' && error.name !== 'NewerRecord') {
				throw error;
			}
		}
	}), settings);
	t.true(shown > settings.numRuns / 10);
});

const fragment = fc.oneof(fc.string({unit: 'binary'}), fc.constantFrom('\n', '# ', '```', '---\n', 'a/b.c', '漢字'));
const anyText = fc.array(fragment).map(parts => parts.join(''));
const sectionTexts = markdown => sectionsOf(markdown).map(section => section.text);

test('any text splits into sections and terms that come from it', t => {
	t.notThrows(() => fc.assert(fc.property(anyText, markdown => {
		const parts = [...sectionTexts(markdown), ...pathsIn(markdown)];
		return parts.every(part => markdown.includes(part)) && !termsOf(markdown).includes('');
	}), settings));
});

test('a sentence is found, with its terms and its path, whatever text is around it', t => {
	const sentence = 'Refreshing the tokens 期限 is in src/auth.js only';
	t.notThrows(() => fc.assert(fc.property(anyText, anyText, (before, after) => {
		// The heading keeps the sentence out of front matter, which is rightly in no section.
		const markdown = `# Notes\n${before}\n${sentence}\n${after}`;
		const terms = termsOf(markdown);
		assert.ok(sectionTexts(markdown).some(text => text.includes(sentence)), 'A section has the sentence');
		assert.ok(pathsIn(markdown).includes('src/auth.js'), 'The path is found');
		assert.deepEqual(['refresh', 'token', '期限', 'auth'].filter(term => !terms.includes(term)), []);
	}), settings));
});

test('plain ASCII, which is read in a quicker way, gives its terms too', t => {
	t.notThrows(() => fc.assert(fc.property(fc.string(), fc.string(), (before, after) =>
		termsOf(`${before} tokens ${after}`).includes('token')), settings));
});

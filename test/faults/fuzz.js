// Whatever a remote, an agent or a file holds, a parser gives a value or its own kind of error.
import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import {sectionsOf} from '../../source/memory/instruction-files.js';
import {pathsIn, termsOf} from '../../source/memory/terms.js';
import {attemptDetails} from '../../source/report/attempt-details.js';
import {attemptJson} from '../../source/report/attempt-json.js';
import {toAttempt} from '../../source/store/attempt.js';
import {parseEvents} from '../../source/store/records/events.js';
import {isThorough} from '../helpers/faults.js';
import {recordId} from '../helpers/records.js';
import {projectRoot} from '../helpers/sandbox.js';

const settings = {seed: 1, numRuns: isThorough ? 50_000 : 2000};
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

test('a record with any one value changed is shown safely, or named as unreadable', t => {
	const created = lines.find(line => line.includes('"type":"created"'));
	let shown = 0;
	fc.assert(fc.property(fc.array(fc.constantFrom(...lines), {maxLength: 6}), mutated, (sound, changed) => {
		try {
			const attempt = toAttempt({}, {
				id: recordId('1'), tips: {}, facts: {}, events: parseEvents([changed, ...sound, created].join('\n')),
			});
			shown++;
			return attemptJson(attempt).id === recordId('1') && !attemptDetails(attempt, (_, text) => text).includes('\u001B');
		} catch (error) {
			return error.name === 'UnreadableRecord' || error.name === 'NewerRecord';
		}
	}), settings);
	t.true(shown > settings.numRuns / 10);
});

test('any text splits into sections and terms that come from it', t => {
	const text = fc.array(fc.oneof(fc.string({unit: 'binary'}), fc.constantFrom('\n', '# ', '```', '---\n', 'a/b.c', '漢字'))).map(parts => parts.join(''));
	t.notThrows(() => fc.assert(fc.property(text, markdown =>
		[...sectionsOf(markdown).map(section => section.text), ...pathsIn(markdown)].every(part => markdown.includes(part)) && !termsOf(markdown).includes('')), settings));
});

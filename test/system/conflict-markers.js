import test from 'ava';
import fc from 'fast-check';
import {countConflictMarkers} from '../../source/system/text/conflict-markers.js';

test('a conflict is found among any text, whatever its line endings and marker size', t => {
	const lines = fc.array(fc.constantFrom('', 'text', '=======', '> quote', ' <<<<<<< indented', '>>> prompt'));
	const cases = [lines, lines, fc.constantFrom('\n', '\r\n'), fc.integer({min: 7, max: 40})];
	fc.assert(fc.property(...cases, (before, after, ending, size) => {
		const conflict = [`${'<'.repeat(size)} HEAD`, 'ours', '='.repeat(size), 'theirs', `${'>'.repeat(size)} other`];
		t.is(countConflictMarkers([...before, ...after].join(ending)), 0);
		t.is(countConflictMarkers([...before, ...conflict, ...after].join(ending)), 2);
	}), {seed: 1});
});

test('half a conflict counts, and a banner does not', t => {
	t.is(countConflictMarkers('text\n>>>>>>> other\n'), 1);
	t.is(countConflictMarkers('>>>>>>>>>>>> Results\n<<<<<<<<<<<<\n'), 0);
});

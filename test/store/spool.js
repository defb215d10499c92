import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import test from 'ava';
import {readSpool, Spool} from '../../source/store/spool.js';
import {createSandbox} from '../helpers/sandbox.js';

function spooled(t, text) {
	const {root} = createSandbox(t).at('bin');
	const spool = new Spool(root);
	const bytes = Buffer.from(text);
	for (let offset = 0; offset < bytes.length; offset += 50_001) {
		spool.write(bytes.subarray(offset, offset + 50_001));
	}

	spool.close();
	return {kept: readSpool(root), files: fs.readdirSync(root).filter(name => name.startsWith('output.'))};
}

test('output of up to 1.5 MB is kept whole', t => {
	const text = '日'.repeat(512 * 1024);
	t.true(spooled(t, text).kept === text);
});

test('of more, both ends are kept, no word is cut, and the rest is counted', t => {
	for (const separator of ['\n', ' ']) {
		const text = `first${separator}${`abcdefghijklmnopqrstuvwxyz${separator}`.repeat(200_000)}last`;
		const {kept, files} = spooled(t, text);
		const [start, omitted, end] = kept.split(/\n\[(\d+) bytes of output left out\]\n\n/u);
		t.is(files.length, 3);
		t.is(start.length + Number(omitted) + end.length, text.length);
		t.true(start.length > 500_000 && end.length > 500_000);
		t.deepEqual([...new Set(`${start}${end}`.split(separator))], ['first', 'abcdefghijklmnopqrstuvwxyz', 'last']);
	}
});

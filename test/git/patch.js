import {Buffer} from 'node:buffer';
import process from 'node:process';
import test from 'ava';
import fc from 'fast-check';
import {addedRanges} from '../../source/git/patch/added-ranges.js';
import {patchPages} from '../../source/git/patch/commit-patches.js';
import {createLineClassifier} from '../../source/git/patch/lines.js';
import {linesOf, parsePatch} from '../../source/git/patch/parse.js';
import {gitReader} from '../../source/git/readers/git.js';
import {openRepository} from '../../source/git/repository.js';
import {toChange} from '../../source/provenance/changes.js';
import {fingerprintsOf} from '../../source/provenance/fingerprints.js';
import {createRepository} from '../helpers/sandbox.js';

// Git is started from this process, where the machine's own settings must not reach it.
Object.assign(process.env, {HOME: '/nonexistent', XDG_CONFIG_HOME: '/nonexistent', GIT_CONFIG_NOSYSTEM: '1'});

const name = fc.string({unit: fc.constantFrom(...'ab "\\\t\n\r\u0001\u001B\u007Fé漢😀', ' b', '@@'), minLength: 1, maxLength: 6});

const lookalikes = [
	'diff --git a/x b/x',
	'diff --combined x',
	'-- a/x',
	'++ b/x',
	'@@ -1 +1 @@',
	'rename to y',
	'new mode 100755',
	'Binary files a and b differ',
	String.raw`\ No newline at end of file`,
	'1'.repeat(40),
	'\u0001',
	'\r',
	'',
];
const text = fc.tuple(fc.array(fc.constantFrom(...lookalikes, ...'abcdé'), {maxLength: 25, size: 'max'}), fc.constantFrom('', '\n'))
	.map(([lines, ending]) => lines.join('\n') + ending);

const edit = fc.record({
	kind: fc.constantFrom('added', 'deleted', 'modified', 'renamed', 'binary'), name, newName: name, before: text, after: text, becomesExecutable: fc.boolean(),
});

/** Each file's two versions. Lines of its own make git pair a renamed file with itself, and no other. */
function versionsOf({kind, name, newName, before, after, becomesExecutable}, index) {
	const start = kind === 'binary' ? '\0' : '';
	const own = side => Array.from({length: 60}, (_, line) => `${index} ${side} ${line} ${index}\n`).join('').repeat(kind === 'renamed' ? 3 : 1);
	const old = {path: `${index} b/${name}`, mode: '100644', text: start + own('old') + before};
	const next = {
		path: kind === 'renamed' ? `to ${index}/${newName}` : old.path,
		mode: becomesExecutable ? '100755' : '100644',
		text: start + own(kind === 'added' || kind === 'binary' ? 'new' : 'old') + after,
	};
	return {kind, old: kind === 'added' ? undefined : old, next: kind === 'deleted' ? undefined : next};
}

const data = content => `data ${Buffer.byteLength(content)}\n${content}\n`;
const inOctal = path => `"${[...Buffer.from(path)].map(byte => `\\${byte.toString(8).padStart(3, '0')}`).join('')}"`;

function commitScript(files) {
	const entries = files.filter(Boolean).map(({path, mode, text}) => `M ${mode} inline ${inOctal(path)}\n${data(text)}`);
	return `commit refs/heads/trial\ncommitter T <t@example.com> 0 +0000\n${data('Subject')}deleteall\n${entries.join('')}`;
}

/** Commits the old versions and then the new ones, in one git process. */
async function commitBoth(repo, files) {
	const input = commitScript(files.map(({old}) => old)) + commitScript(files.map(({next}) => next));
	await repo.must('git', ['fast-import', '--quiet', '--force'], {input});
	const ids = await repo.git('rev-parse', 'trial^', 'trial');
	return ids.split('\n');
}

const splitLines = text => text.match(/[^\n]*\n|[^\n]+/gu) ?? [];

/** Applies a parsed file's hunks, and checks each old line and each number on the way. */
function applyHunks(t, before, {hunks}) {
	const old = splitLines(before);
	const result = [];
	let consumed = 0;
	for (const hunk of hunks) {
		const start = Math.max(hunk.oldStart - 1, 0);
		result.push(...old.slice(consumed, start));
		consumed = start;
		const lines = linesOf(hunk);
		for (const [index, {kind, text, oldNumber, newNumber}] of lines.entries()) {
			const whole = lines[index + 1]?.kind === 'remark' ? text : `${text}\n`;
			if (kind === 'context' || kind === 'removed') {
				t.deepEqual([whole, oldNumber], [old[consumed], ++consumed]);
			}

			if (kind === 'context' || kind === 'added') {
				t.is(newNumber, result.push(whole));
			}
		}
	}

	return [...result, ...old.slice(consumed)].join('');
}

const isUnchanged = ({old, next}) => JSON.stringify(old) === JSON.stringify(next);

function checkFile(t, parsed, {kind, old, next}) {
	const changesMode = old && next && old.mode !== next.mode;
	t.like(parsed, {
		status: kind === 'binary' ? 'modified' : kind,
		previousPath: kind === 'renamed' ? old.path : undefined,
		previousMode: changesMode ? old.mode : undefined,
		mode: changesMode ? next.mode : undefined,
		isBinary: kind === 'binary',
	});
	if (!parsed.isBinary) {
		t.is(applyHunks(t, old?.text ?? '', parsed), next?.text ?? '');
		t.is(parsed.additions - parsed.deletions, splitLines(next?.text ?? '').length - splitLines(old?.text ?? '').length);
	}
}

test('whatever git prints of a change, the parsed patch leads from the old files to the new', async t => {
	const repo = await createRepository(t);
	const repository = await openRepository(repo.root);
	for (const edits of fc.sample(fc.array(edit, {minLength: 25, maxLength: 25}), {seed: 1, numRuns: 4})) {
		const files = edits.map((edit, index) => versionsOf(edit, index));
		const [from, to] = await commitBoth(repo, files);
		// One has prefixes and quotes all that is not ASCII. The other does neither.
		const shown = await gitReader(repository).diff(from, to);
		const {value: [{answer}]} = await patchPages(repository, [to]).next();
		const changed = files.filter(file => !isUnchanged(file));
		for (const patch of [shown, answer.patch]) {
			t.is(patch.files.length, changed.length);
			for (const file of changed) {
				checkFile(t, patch.files.find(({path}) => path === (file.next ?? file.old).path), file);
			}
		}

		const ranges = await addedRanges(repository, [to]);
		t.deepEqual([...ranges.get(to).keys()].toSorted(), shown.files.filter(file => file.additions > 0).map(({path}) => path).toSorted());
	}
});

test('no line in a hunk is taken for a header', t => {
	const row = fc.tuple(fc.constantFrom(' ', '+', '-'), fc.constantFrom(...lookalikes)).map(parts => parts.join(''));
	const kinds = {' ': 'context', '+': 'added', '-': 'removed'};
	fc.assert(fc.property(fc.array(row), rows => {
		const lines = ['diff --git a/f b/f', '--- a/f', '+++ b/f', '@@ -1 +1 @@', ...rows];
		const {files} = parsePatch(`${lines.join('\n')}\n`);
		t.deepEqual(files.map(({path, status, hunks}) => [path, status, hunks.map(hunk => hunk.rows)]), [['f', 'modified', [rows]]]);
		const classify = createLineClassifier();
		t.deepEqual(lines.map(line => classify(line)), ['fileStart', 'fileHeader', 'fileHeader', 'hunkStart', ...rows.map(row => kinds[row[0]])]);
	}), {seed: 1});
});

test('a merge adds only the lines that none of its parents has', async t => {
	const repo = await createRepository(t, {files: {'é f': 'base\n'}});
	await repo.sh(String.raw`
		git checkout -qb side; echo side > 'é f'; git commit -qam Side
		git checkout -q main; echo main > 'é f'; git commit -qam Main
		git merge -q side || true; printf 'main\nnew\nside\n@@ new\n' > 'é f'; git commit -qam Merge`);
	const merge = await repo.head();
	const ranges = await addedRanges(await openRepository(repo.root), [merge]);
	t.deepEqual(ranges.get(merge), new Map([['é f', [[2, 2], [4, 4]]]]));
});

test('fingerprints, which are stored, stay what they are', async t => {
	const moved = Array.from({length: 20}, (_, index) => `line ${index}\n`).join('');
	const repo = await createRepository(t, {
		files: {
			edit: 'one\ntwo\n', gone: 'gone\n', 'old "name"': moved, tool: 'tool\n', image: '\0a',
		},
	});
	await repo.sh(String.raw`
		printf 'one\n++ 😀 é' > edit; rm gone; mv old* new; chmod +x tool image; printf '\0b' > image; : > empty
		git add -A; git commit -qm Change`);
	const {value: [{answer}]} = await patchPages(await openRepository(repo.root), [await repo.head()]).next();
	t.deepEqual(fingerprintsOf(toChange(answer)), [264_838_731, 261_442_110, 815_070_411, 299_777_285, 150_398_450, 458_180_873, 173_251_342, 6_041_976, 837_265_225]);
});

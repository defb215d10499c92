import {isDeepStrictEqual} from 'node:util';
import test from 'ava';
import {defaultLoadersSync} from 'cosmiconfig';
import fc from 'fast-check';
import {kindOfSetting} from '../../source/config/schema.js';
import {secretPatterns} from '../../source/config/secret-pattern.js';
import {parseUserData} from '../../source/config/user-data.js';
import {validateSettings} from '../../source/config/validate.js';
import {parseYamlTasks} from '../../source/fleet/tasks/yaml.js';
import {createRepository} from '../helpers/sandbox.js';

function readSettings(text) {
	const remarks = [];
	const warn = remark => remarks.push(remark);
	return {...validateSettings('f', parseUserData('f', text, {kindAt: kindOfSetting, warn})), remarks};
}

function readTasks(text) {
	const remarks = [];
	const tasks = parseYamlTasks('f', text, remark => remarks.push(remark));
	return {tasks, texts: tasks.map(task => task.text), remarks};
}

function refusalOf(t, read, text) {
	const {message, hint} = t.throws(() => read(text), {name: 'Failure'}, text);
	return `${message} / ${hint}`;
}

const commands = [
	'! grep -q TODO a.txt',
	'[ -f x ]',
	'[ ! -e x ] && make',
	'[ $CI = true ]',
	'[ "$(git status -s)" = "" ]',
	'[[ -n $A ]]',
	'{ make; make test; }',
	'grep -q "issue #42" log',
	String.raw`echo 'a # b' \ #c`,
	'echo "state: ok"',
	'"$HOME/bin/check" --all',
	'"$HOME"/check',
	'`which make` test',
	'*/check.sh',
	'&>/dev/null make',
];

test('a command is read whole, with or without a comment after it', t => {
	for (const command of commands) {
		for (const comment of ['', ' # don\'t skip: it is "the" gate', '  #2 of 3']) {
			t.deepEqual(readSettings(`check: ${command}${comment}`), {check: [command], remarks: []});
			t.deepEqual(readSettings(`workspace:\n  setup: # first\n  - a\n  - ${command}${comment}\n`).workspace.setup, ['a', command]);
			t.deepEqual(readTasks(`- prompt: x\n  check:\n    ${command}${comment}`).tasks[0].checks, [command]);
		}
	}
});

test('a prompt is read whole', t => {
	const prompts = [
		'Fix issue #42 in the parser',
		'#42',
		'!important is ignored',
		'*All* buttons',
		'[WIP] Add login',
		'{name} is not filled in',
		'"Save" does nothing',
		'`ls` fails',
		'@sam asked for it',
		'Fix the parser: it drops lines',
		'Treat `a # b` as code',
		'404',
		'2024-01-02',
	];
	for (const prompt of prompts) {
		t.like(readTasks(`tasks:\n  - ${prompt}\n  - prompt: ${prompt}   # soon\n`), {texts: [prompt, prompt], remarks: []});
	}

	t.deepEqual(readTasks('- Fix\n  issue #4 and\n  #5\n\n  today\n# Later\n- b').texts, ['Fix issue #4 and #5\ntoday', 'b']);
	t.deepEqual(readTasks('- a\n- b (after #1)\n- prompt: c\n  after: #1, #2 # both').tasks.map(task => task.after), [[], ['1'], ['1', '2']]);
});

test('patterns and variables stay as they are written', t => {
	t.deepEqual(readSettings('workspace.copy:\n- .env*\n- !.env.live\n- *.pem #keys\n- **/x\n').workspace.copy, ['.env*', '!.env.live', '*.pem', '**/x']);
	t.deepEqual(readSettings('redact:\n- [A-Z]{3}-1\n- 4711\n- my key: .+\n').redact, ['[A-Z]{3}-1', '4711', 'my key: .+']);
	const env = {
		A: '3.10', B: '007', C: '0x1F', D: 'True', E: '2024-01-02', F: '!x',
	};
	t.deepEqual(readSettings(`workspace:\n  env:\n${Object.entries(env).map(([name, value]) => `    ${name}: ${value}\n`).join('')}`).workspace.env, env);
});

test('YAML that is written on purpose keeps its meaning', t => {
	for (const text of [
		'check: [ npm test, npm run lint ] # both',
		'check: [\n  a, # one\n  "! b" # two\n]\nredact: x',
		'check: &all\n  - a\nworkspace:\n  setup: *all\n  teardown: &one b\n  keep: [*one]',
		'check: &unused npm test',
		'check: |\n  ! a # b\n  c: d\n  - e\nredact: x',
		'check: >-\n  make\n  --all &&\n  b',
		'check: !!str true',
		'check: "a \\\n  b"',
		'check: \'it\'\'s # here\'',
		'check: ~\nredact: # none\nworkspace: #ours\n  setup: #list\n  - a',
		'---\n"check": a#b\n...\n',
		'{\n"check": ["! a #1"],\n"workspace": {"env": {"A": 1}}\n}',
	]) {
		t.deepEqual(readSettings(text), {...validateSettings('f', {data: defaultLoadersSync['.yaml']('f', text)}), remarks: []}, text);
	}

	t.like(readTasks('- &base\n  prompt: a\n  check: b\n- <<: *base\n  prompt: c').tasks[1], {text: 'c', checks: ['b']});
});

test('where there are two readings, the one taken is named', t => {
	for (const [text, prompt, remark] of [
		['Use #fff here', 'Use #fff here', /^f: line 2: # was read as part of the text/u],
		['Count the # of users', 'Count the # of users', /part of the text/u],
		['Add login # ask first', 'Add login', /^f: line 2: # and what follows it were read as a comment/u],
		['&mut is wrong', '&mut is wrong', /& was read as part/u],
	]) {
		const {texts, remarks} = readTasks(`- a\n- ${text}`);
		t.is(texts[1], prompt);
		t.regex(remarks.join('\n'), remark);
	}

	t.regex(readSettings('workspace.env.TITLE: Build #4').remarks[0], /read as a comment/u);
	t.regex(readSettings('check: ! grep\u00A0a b').remarks[0], /no-break space/u);
	t.regex(readSettings('workspace.keep: a, b').remarks[0], /one pattern, commas included/u);
	t.like(readTasks('- id: a #1 in line\n  prompt: b').tasks[0], {name: 'a'});

	const remarks = [];
	parseYamlTasks('f.json', '[{"prompt": "{a\\":"}, {"prompt": "b",\n"prompt": "c"}]', remark => remarks.push(remark));
	t.deepEqual(remarks, ['f.json: line 2: "prompt" is there twice, and only this one counts.']);
	t.regex(readSettings('check:\n  make\n  make test').remarks[0], /line 2: these lines were joined into one command/u);
	t.deepEqual(readSettings(String.raw`redact: ticket #\d+ # ours`).redact, [String.raw`ticket #\d+`]);
});

test('what cannot be read safely is refused, with the line and the mend', t => {
	for (const [text, refusal] of [
		['check: [a,\n  ! grep x]', /line 3: .* single quotes: '! grep x'$/u],
		['workspace: {copy: [!.env]}', /line 2: .*'!.env'$/u],
		['workspace: {env: {A: 007}}', /line 2: .*'007'$/u],
		['check: > npm test', /line 2: > starts a block/u],
		['check: false', /line 2: .*write 'false' in quotes/u],
		['check: "echo "a" b"', /line 2: .*after its closing quote/u],
		['check: ["a"],', /line 2: .*after its closing bracket/u],
		['check: >\n  # lint\n  make', /line 2: .*under \|/u],
		['check: make \\\n  all', /line 2: .*under \|/u],
		['check:\n  - run: make', /must be text.*Mend line 2/u],
		['check: a\n  setup: b', /line 3/u],
		['redact: |\n  a\n  b', /line 2: .*one pattern/u],
		[String.raw`redact: "A-\d+"`, /line 2: .*'A-\\d\+'$/u],
		[String.raw`redact: "\bA"`, /backspace.*line 2/u],
		['check:\u00A0make', /line 2: a no-break space/u],
		['workspace:\n\u00A0\u00A0setup: a', /line 3: a no-break space/u],
		['redact: \u201CA\u201D', /line 2: curly quotes/u],
	]) {
		t.regex(refusalOf(t, readSettings, `# Ours\n${text}`), refusal);
	}

	t.regex(refusalOf(t, readTasks, '- a\n- {prompt: Fix #4, id: b}'), /line 2: YAML gives # a meaning/u);
	t.regex(refusalOf(t, readTasks, 'tasks:\n- a\n- Fix: it'), /"Fix" is not a key.*quotes.*line 3/u);
	t.regex(refusalOf(t, readTasks, '- [x] Old'), /line 1: YAML has no tick boxes/u);
});

test('keys may be dotted, and a wrong one gets a hint that is right', t => {
	const dotted = 'workspace.setup: a\nworkspace:\n  env.A: b\nworkspace.env.B: c\nadapters.my.bot.headless: [bot, "{prompt}"]\nadapters.my.bot.passThrough.flags: -h';
	const nested = 'workspace: {setup: a, env: {A: b, B: c}}\nadapters: {my.bot: {headless: [bot, "{prompt}"], passThrough: {flags: -h}}}';
	t.deepEqual(readSettings(dotted), readSettings(nested));
	for (const [text, refusal] of [
		['workspace.setup: a\nworkspace: {setup: b}', /workspace.setup is set twice/u],
		['workspace.setpu: a', /did you mean workspace.setup\?/u],
		['workspace.check: a', /did you mean check\?/u],
		['workspace.ports: a', /workspace.ports is not a setting \//u],
		['ait.remote: a', /git config/u],
		['workspace: &a {env: {A: *a}}', /must be text/u],
	]) {
		t.regex(refusalOf(t, readSettings, text), refusal);
	}
});

test('a pattern may stand between slashes, and a path still matches', t => {
	const found = (pattern, text) => secretPatterns(pattern).flatMap(expression => text.match(expression) ?? []);
	t.deepEqual(found(String.raw`/acme-\d+/iy`, 'an ACME-1, Acme-2'), ['ACME-1', 'Acme-2']);
	t.deepEqual(found('/srv/sim', 'in /srv/sim'), ['srv', '/srv/sim']);
	t.deepEqual(found('/srv/keys', 'in /srv/keys'), ['/srv/keys']);
	t.deepEqual(found('a+\n', 'aa b'), ['aa']);
	for (const pattern of ['/a*/i', '/a+ b/x', '(']) {
		t.regex(refusalOf(t, readSettings, `redact: ${pattern}`), /must be a regular expression/u);
	}
});

const pieces = ['!', '#', ' #4', ' # ', '&a', '*a', ': ', '[', ']', '{', '}', '|', '>', '"', '\'', ',', '- ', '\\', ' ', 'make', 'b', '1'];
const oddText = fc.array(fc.constantFrom(...pieces), {minLength: 1, maxLength: 7}).map(parts => parts.join('').trim());

test('any text in quotes or in a block comes back as it is', t => {
	const forms = [text => JSON.stringify(text), text => `'${text.replaceAll('\'', '\'\'')}'`, text => `|-\n    ${text}`];
	fc.assert(fc.property(fc.array(fc.tuple(oddText.filter(Boolean), fc.constantFrom(...forms)), {minLength: 1}), items => {
		const list = items.map(([text, form]) => `  - ${form(text)}\n`).join('');
		const texts = items.map(([text]) => text);
		t.deepEqual(readSettings(`check:\n${list}`), {check: texts, remarks: []});
		t.like(readTasks(`tasks:\n${list}`), {texts, remarks: []});
	}), {seed: 1, numRuns: 200});
});

test('no unquoted prompt loses a part in silence, and its neighbours stay whole', t => {
	t.notThrows(() => fc.assert(fc.property(oddText.filter(text => !/^["']| {2}#/u.test(text)), text => {
		try {
			const {texts, remarks} = readTasks(`- a\n- prompt: ${text}\n- z`);
			return isDeepStrictEqual(texts, ['a', remarks.length > 0 ? texts[1] : text, 'z']);
		} catch (error) {
			return /line \d/u.test(`${error.message} ${error.hint}`);
		}
	}), {seed: 1, numRuns: 1500}));
});

test('a check that starts with ! holds a change back, and a pattern between slashes redacts', async t => {
	const repo = await createRepository(t, {files: {a: 'a\n', '.aitrc': 'check: ! grep -q FORBIDDEN a # the gate\nredact: /acme-[0-9]+/i\nworkspace.env.A: b #c\n'}});
	const {stderr} = await repo.ait('trust');
	t.regex(stderr, /\.aitrc: line 3: # and what follows it were read as a comment/u);
	await repo.ait('run', '--apply', 'auto', '-m', 'Use ACME-12', '--', 'sh', '-c', 'echo FORBIDDEN >>a');
	t.is(await repo.sh('cat a'), await repo.sh('echo a'));
	t.regex(await repo.sh('git ait list'), /Use \[REDACTED\]/u);
});

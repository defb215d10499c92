// Scripts depend on these shapes. The snapshot may gain lines, and must never lose one.
import test from 'ava';
import {catalogue} from '../../source/commands/catalogue.js';
import {repositoryWithAgent} from '../helpers/agent.js';
import {endAllAfter} from '../helpers/processes.js';

const isAttempt = value => value?.shortId !== undefined && 'usage' in value;

/** Every path in a value, with its type. The fields that every attempt has are spelled out once, under `show`. */
function shapeOf(value, place, known) {
	if (typeof value !== 'object' || value === null) {
		return [`${place}: ${value === null ? 'null' : typeof value}`];
	}

	if (Array.isArray(value)) {
		return [`${place}: array`, ...value.flatMap(item => shapeOf(item, `${place}[]`, known))];
	}

	const isWhole = isAttempt(value) && known.length > 0 && known.every(key => key in value);
	return [...(isWhole ? [`${place}: attempt`] : []), ...Object.entries(value).filter(([key]) => !isWhole || !known.includes(key)).flatMap(([key, item]) => shapeOf(item, `${place}.${key}`, known))];
}

const story = [
	'init',
	'intent new Extend --kind feature --tag x --description More',
	'run --intent Extend --check true --scope a -- claude -p hello',
	'show',
	'resume --prompt again',
	'open latest -- true',
	'comment latest Fine',
	'check',
	'serve --stop',
	'review -- echo Verdict: approved',
	'list',
	'query agent~claude',
	'query --on intent tags=x',
	'query --on commit agent~claude',
	'graph',
	'graph --html',
	'diff',
	'logs',
	'checkpoints',
	'rewind latest 1',
	'rebase',
	'discard --reason No',
	'recover latest',
	'promote --to topic',
	'undo',
	'apply',
	'why',
	'why a:1',
	'why HEAD^..HEAD',
	'blame a',
	'relink',
	'import claude',
	'export',
	'export --format git-ai --write',
	'stats',
	'intent list',
	'memory note add Extend',
	'memory note add Extend',
	'memory',
	'memory search extend',
	'memory recall extend',
	'memory import',
	'memory lint --fix',
	'context Extend',
	'race -- touch c',
	'compare --diff',
	'batch ../tasks.md --dry-run',
	'batch ../tasks.md -- touch d',
	'land latest',
	'run --detach -- cat',
	'send latest hello',
	'stop',
	'wait --all',
	'push',
	'fetch',
	'sync',
	'forget latest',
	'cleanup',
	'trust',
	'status',
	'repair',
	'shell show --shell bash',
	'completion bash',
	'uninstall',
];

/** What these print depends on a terminal or on what the machine has installed. Their own tests cover their fields. */
const elsewhere = new Set(['doctor', 'adapter', 'upgrade', 'browse', 'attach', 'web']);

test('each command\'s JSON keeps its shape', async t => {
	const repo = await repositoryWithAgent(t);
	endAllAfter(t, repo);
	await repo.withOrigin();
	repo.write({'../tasks.md': '- One'});
	repo.sandbox.env.SCRIPT = 'echo x >>a';
	const results = [];
	for (const line of story) {
		results.push(await repo.json(...line.split(' ')));
	}

	const known = Object.keys(results[story.indexOf('show')]);
	t.snapshot(story.map((line, index) => `${line}\n${[...new Set(shapeOf(results[index], '', line === 'show' ? [] : known))].map(row => `  ${row}\n`).toSorted().join('')}`).join(''));
	t.deepEqual(Object.values(catalogue).flatMap(group => Object.keys(group)).filter(name => !elsewhere.has(name) && !story.some(line => line.split(' ')[0] === name)), []);
});

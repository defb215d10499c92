// One self-contained page. Its policy allows its own style and script by their hashes, and nothing else at all.
import {createHash} from 'node:crypto';
import type {GraphAttempt, ShownPatch, GraphIntent} from '../../attempts/graph.js';
import {checksVerdict, reviewSummary} from '../../store/attempt.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import {count} from '../../system/text/wording.js';
import {diffColourer} from '../diff.js';
import {changeSize, duration, shortOid} from '../wording.js';
import {
	toneOf, utcTime, timeline, agentCharts,
} from './charts.js';
import {Markup, html} from './markup.js';
import style from './page.css';
import {enlivenPage} from './script.js';

const script = `(${String(enlivenPage)})()`;

function diffLines(text: string): Markup[] {
	const colourOf = diffColourer();
	return text.replace(/\n$/u, '').split('\n').map(line => ({line, colour: colourOf(line)}))
		.filter(({line, colour}) => colour !== 'bold' || !/^(?:index|---|\+\+\+) /u.test(line))
		.map(({line, colour}) => html`<span class="${colour}">${colour === 'bold' ? line.replace(/^diff --git a\/(.*) b\/\1$/u, '$1') : line.replace(/\r$/u, '')}\n</span>`);
}

const field = (label: string, value: string | undefined) => value ? html`<dt>${label}</dt><dd>${value}</dd>` : undefined;

function attemptBlock({attempt, commits}: GraphAttempt, patch: ShownPatch | undefined): Markup {
	const {id, status, agent, model, prompts, answer, checks, startedAt, discarded} = attempt;
	return html`
		<details class="attempt" id="${id}">
				<summary><code>${attempt.shortId}</code><span class="dot ${toneOf(status)}">${status}</span><span class="agent">${agent}</span>
					${checks.length > 0 && html`<span class="dot ${checksVerdict(attempt) === 'passed' ? 'succeeded' : 'failed'}">checks ${checksVerdict(attempt)}</span>`}
					<span class="facts">${[changeSize(attempt), duration(attempt), startedAt && utcTime(startedAt)].filter(Boolean).join(' · ')}</span></summary>
				<dl>${[
					...prompts.map((prompt, index) => field(index === 0 ? 'Prompt' : 'Then', prompt)),
					field('Command', prompts.length === 0 ? quoteCommand(attempt.command) : undefined),
					field('Answer', answer),
					field('Model', model),
					field('Author', attempt.author),
					field('Checks', checks.map(({command, passed}) => `${passed ? 'passed' : 'failed'}: ${command}`).join('\n')),
					field('Review', reviewSummary(attempt)),
					field('Discarded', discarded?.reason),
					field('Files', attempt.files.slice(0, 200).map(file => file.path).join(', ')),
					field(commits[0]?.landed ? 'Landed as' : 'Commits', commits.map(({commit, subject}) => `${shortOid(commit)} ${subject ?? ''}`).join('\n')),
				]}</dl>
				${patch?.text ? html`<pre class="diff">${diffLines(patch.text)}</pre>` : undefined}${patch?.remark && html`<p class="remark">${patch.remark}</p>`}
			</details>
	`;
}

const hashOf = (text: string) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

export function htmlPage(name: string, intents: readonly GraphIntent[], patches: ReadonlyMap<string, ShownPatch>): string {
	const attempts = intents.flatMap(intent => intent.attempts.map(({attempt}) => attempt));
	const applied = attempts.filter(({status}) => status === 'applied').length;
	return html`
		<!doctype html>
		<html lang="en"><head><meta charset="utf-8">
		<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; base-uri 'none'; form-action 'none'; style-src ${hashOf(style)}; script-src ${hashOf(script)}">
		<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
		<title>Attempts in ${name}</title><style>${new Markup(style)}</style></head>
		<body><header><div><h1>${name}</h1><p>${count(attempts.length, 'attempt')} at ${count(intents.length, 'intent')}, ${applied} applied · ${utcTime(Date.now())}</p></div>
		<button type="button" id="theme">Light / dark</button></header>
		<main>${timeline(attempts)}${agentCharts(attempts)}
		<p class="search"><input type="search" id="search" placeholder="Search intents, prompts, files and diffs" aria-label="Search"><output id="found"></output></p>
		${intents.map(({title, attempts}) => html`<section class="card intent"><h2>${title}</h2>${attempts.map(node => attemptBlock(node, patches.get(node.attempt.id)))}</section>`)}
		</main><script>${new Markup(script)}</script></body></html>
	`.text;
}

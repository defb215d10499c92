// One self-contained page. Its policy allows its own style and script by their hashes, and nothing else at all.
import {createHash} from 'node:crypto';
import type {GraphAttempt, ShownPatch, GraphIntent} from '../../attempts/graph.js';
import {
	createLineClassifier, isRedundantHeader, shortFileStart, type LineKind,
} from '../../git/patch/lines.js';
import {checksVerdict, reviewSummary} from '../../store/attempt.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import {count, shortOid} from '../../system/text/wording.js';
import {patchColours} from '../diff.js';
import {changeSize, duration} from '../wording.js';
import {
	toneOf, utcTime, timeline, agentCharts,
} from './charts.js';
import {Markup, html} from './markup.js';
import style from './page.css';
import {enlivenPage} from './script.js';

const script = `(${String(enlivenPage)})()`;

const maxFilesNamed = 200;

/** The bundler escapes this in a plain string, but cannot inside a tagged template. */
const separator = ' · ';

function diffLine(line: string, kind: LineKind): Markup | undefined {
	if (kind === 'fileHeader' && isRedundantHeader(line)) {
		return undefined;
	}

	const isHeader = kind === 'fileStart' || kind === 'fileHeader';
	const text = isHeader ? shortFileStart(line) : line.replace(/\r$/u, '');
	return html`<span class="${patchColours[kind]}">${text}\n</span>`;
}

function diffBlock(text: string): Markup {
	const classify = createLineClassifier();
	const lines = text.replace(/\n$/u, '').split('\n');
	return html`<pre class="diff">${lines.map(line => diffLine(line, classify(line)))}</pre>`;
}

const remarkBlock = (remark: string) => html`<p class="remark">${remark}</p>`;

function field(label: string, value: string | undefined): Markup | undefined {
	return value ? html`<dt>${label}</dt><dd>${value}</dd>` : undefined;
}

function attemptFields({attempt, commits}: GraphAttempt): Array<Markup | undefined> {
	const {prompts, checks} = attempt;
	const checkLines = checks.map(({command, passed}) => `${passed ? 'passed' : 'failed'}: ${command}`);
	const commitLines = commits.map(({commit, subject}) => `${shortOid(commit)} ${subject ?? ''}`);
	return [
		...prompts.map((prompt, index) => field(index === 0 ? 'Prompt' : 'Then', prompt)),
		field('Command', prompts.length === 0 ? quoteCommand(attempt.command) : undefined),
		field('Answer', attempt.answer),
		field('Model', attempt.model),
		field('Author', attempt.author),
		field('Checks', checkLines.join('\n')),
		field('Review', reviewSummary(attempt)),
		field('Discarded', attempt.discarded?.reason),
		field('Files', attempt.files.slice(0, maxFilesNamed).map(file => file.path).join(', ')),
		field(commits[0]?.landed ? 'Landed as' : 'Commits', commitLines.join('\n')),
	];
}

export const badge = (tone: string, text: string) => html`<span class="dot ${tone}">${text}</span>`;

function checksBadge({attempt}: GraphAttempt): Markup | undefined {
	if (attempt.checks.length === 0) {
		return undefined;
	}

	const verdict = checksVerdict(attempt);
	return badge(verdict === 'passed' ? 'succeeded' : 'failed', `checks ${verdict}`);
}

function attemptBlock(node: GraphAttempt, patch: ShownPatch | undefined): Markup {
	const {attempt} = node;
	const statusBadge = badge(toneOf(attempt.status), attempt.status);
	const startTime = attempt.startedAt ? utcTime(attempt.startedAt) : undefined;
	const facts = [changeSize(attempt), duration(attempt), startTime].filter(Boolean).join(separator);
	const diff = patch?.text ? diffBlock(patch.text) : undefined;
	const remark = patch?.remark ? remarkBlock(patch.remark) : undefined;
	return html`
		<details class="attempt" id="${attempt.id}">
				<summary><code>${attempt.shortId}</code>${statusBadge}<span class="agent">${attempt.agent}</span>
					${checksBadge(node)}
					<span class="facts">${facts}</span></summary>
				<dl>${attemptFields(node)}</dl>
				${diff}${remark}
			</details>
	`;
}

function intentCard({title, attempts}: GraphIntent, patches: ReadonlyMap<string, ShownPatch>): Markup {
	const blocks = attempts.map(node => attemptBlock(node, patches.get(node.attempt.id)));
	return html`<section class="card intent"><h2>${title}</h2>${blocks}</section>`;
}

const hashOf = (text: string) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

function securityPolicy(): Markup {
	const forbidden = html`default-src 'none'; img-src data:; base-uri 'none'; form-action 'none'`;
	return html`${forbidden}; style-src ${hashOf(style)}; script-src ${hashOf(script)}`;
}

function searchBox(): Markup {
	const placeholder = 'Search intents, prompts, files and diffs';
	const input = html`<input type="search" id="search" placeholder="${placeholder}" aria-label="Search">`;
	return html`<p class="search">${input}<output id="found"></output></p>`;
}

type Frame = {title: string; heading: string; summary: string; main: Markup; hasScript?: boolean};

export function framePage({title, heading, summary, main, hasScript}: Frame): string {
	const themeButton = hasScript && html`<button type="button" id="theme">Light / dark</button>`;
	const scriptElement = hasScript && html`<script>${new Markup(script)}</script>`;
	return html`
		<!doctype html>
		<html lang="en"><head><meta charset="utf-8">
		<meta http-equiv="Content-Security-Policy" content="${securityPolicy()}">
		<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
		<title>${title}</title><style>${new Markup(style)}</style></head>
		<body><header><div><h1>${heading}</h1><p>${summary}${separator}${utcTime(Date.now())}</p></div>
		${themeButton}</header>
		<main>${main}</main>${scriptElement}</body></html>
	`.text;
}

export function htmlPage(
	name: string,
	intents: readonly GraphIntent[],
	patches: ReadonlyMap<string, ShownPatch>,
): string {
	const attempts = intents.flatMap(intent => intent.attempts.map(({attempt}) => attempt));
	const applied = attempts.filter(({status}) => status === 'applied').length;
	const cards = intents.map(intent => intentCard(intent, patches));
	return framePage({
		title: `Attempts in ${name}`,
		heading: name,
		summary: `${count(attempts.length, 'attempt')} at ${count(intents.length, 'intent')}, ${applied} applied`,
		main: html`${timeline(attempts)}${agentCharts(attempts)}${searchBox()}${cards}`,
		hasScript: true,
	});
}

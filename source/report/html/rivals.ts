// A page that sets attempts side by side, one column each.
import type {Buffer} from 'node:buffer';
import {reviewSummary, type Attempt, type ShownEvidence} from '../../store/attempt.js';
import {groupBy} from '../../system/lists.js';
import {count, dollars} from '../../system/text/wording.js';
import {standingOf} from '../standing.js';
import {changeSize, duration, totalTokens} from '../wording.js';
import {toneOf} from './charts.js';
import {html, type Markup} from './markup.js';
import {badge, framePage} from './page.js';

type Exhibit = ShownEvidence & {content: Buffer | undefined};

export type Rival = {attempt: Attempt; exhibits: Exhibit[]};

type Cell = Markup | string | undefined;

const maxOutputLength = 20_000;

/** By the first bytes, since a name may say anything. */
function imageType(content: Buffer): string | undefined {
	const start = content.toString('latin1', 0, 12);
	const signatures = {png: /^\u0089PNG/u, jpeg: /^\u00FF\u00D8/u, webp: /^RIFF.{4}WEBP/su};
	return Object.entries(signatures).find(([, signature]) => signature.test(start))?.[0];
}

const staleMark = ({isStale}: Exhibit) => isStale && badge('other', 'stale: of earlier code');

function picture(exhibit: Exhibit): Markup {
	const {name, content} = exhibit;
	const type = content && imageType(content);
	const image = type && html`<img alt="${name}" src="data:image/${type};base64,${content.toString('base64')}">`;
	const caption = html`<figcaption>${name} ${staleMark(exhibit)}</figcaption>`;
	return html`<figure>${image ?? 'This clone lacks the picture.'}${caption}</figure>`;
}

/** The newest of each name. */
function newest(exhibits: readonly Exhibit[], kind: string): Exhibit[] {
	const byName = groupBy(exhibits.filter(exhibit => exhibit.kind === kind), ({name}) => name);
	return [...byName.values()].flatMap(same => same.findLast(({isStale}) => !isStale) ?? same.at(-1) ?? []);
}

function checks({attempt, exhibits}: Rival): Markup | undefined {
	const kept = newest(exhibits, 'check');
	const verdict = (passed: boolean | undefined) => passed ? badge('succeeded', 'passed') : badge('failed', 'failed');
	const withOutput = kept.map(exhibit => {
		const summary = html`${verdict(exhibit.passed)} <code>${exhibit.name}</code> ${staleMark(exhibit)}`;
		const output = exhibit.content?.toString().slice(-maxOutputLength);
		return html`<details><summary>${summary}</summary><pre>${output}</pre></details>`;
	});
	const others = attempt.checks
		.filter(({command}) => !kept.some(({name, isStale}) => name === command && !isStale))
		.map(({command, passed}) => html`<div>${verdict(passed)} <code>${command}</code></div>`);
	return withOutput.length + others.length > 0 ? html`${others}${withOutput}` : undefined;
}

function pictures({exhibits}: Rival): Markup | undefined {
	const shown = newest(exhibits, 'screenshot');
	return shown.length > 0 ? html`${shown.map(exhibit => picture(exhibit))}` : undefined;
}

const rows: Record<string, (rival: Rival) => Cell> = {
	Status: ({attempt}) => badge(toneOf(attempt.status), standingOf(attempt)),
	Pictures: pictures,
	Checks: checks,
	Review: ({attempt}) => reviewSummary(attempt),
	Size: ({attempt}) => changeSize(attempt),
	Time: ({attempt}) => duration(attempt),
	Cost: ({attempt}) => dollars(attempt.usage?.costUsd),
	Tokens: ({attempt}) => totalTokens(attempt),
	Server: ({attempt: {url}}) => url && html`<a href="${url}">${url}</a>`,
	Answer: ({attempt}) => attempt.answer,
};

function row(label: string, cells: Cell[]): Markup | undefined {
	const data = cells.map(cell => html`<td>${cell}</td>`);
	return cells.some(Boolean) ? html`<tr><th scope="row">${label}</th>${data}</tr>` : undefined;
}

function heading({attempt: {shortId, name, agent, model}}: Rival): Markup {
	return html`<th scope="col"><code>${shortId}</code> ${[name, agent, model].filter(Boolean).join(', ')}</th>`;
}

export function rivalsPage(rivals: readonly Rival[]): string {
	const title = [...new Set(rivals.map(({attempt}) => attempt.intent.title))].join('; ');
	const head = html`<thead><tr><td></td>${rivals.map(rival => heading(rival))}</tr></thead>`;
	const body = Object.entries(rows).map(([label, cell]) => row(label, rivals.map(rival => cell(rival))));
	const main = html`<section class="card rivals"><table>${head}<tbody>${body}</tbody></table></section>`;
	return framePage({
		title, heading: title, summary: count(rivals.length, 'attempt'), main,
	});
}

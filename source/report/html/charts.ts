// The page's pictures. They are SVG with plain attributes, since the page allows no inline style.
import type {Attempt} from '../../store/attempt.js';
import {lineCounts} from '../../store/records/file-list.js';
import {groupBy} from '../../system/lists.js';
import {type Markup, html} from './markup.js';

/** A status from a record may be any text, so classes come from this list. */
const tones = ['applied', 'succeeded', 'running', 'failed', 'discarded', 'other'];

export function toneOf(status: string): string {
	if (status === 'crashed') {
		return 'failed';
	}

	return tones.includes(status) ? status : 'other';
}

export function utcTime(time: number | string): string {
	const toTheMinute = new Date(time).toISOString().slice(0, 'YYYY-MM-DDThh:mm'.length);
	return `${toTheMinute.replace('T', ' ')} UTC`;
}

const percent = (share: number) => `${(share * 100).toFixed(2)}%`;

/** The agent with the most items comes first. */
function groupByAgent<Item>(items: readonly Item[], agentOf: (item: Item) => string) {
	const groups = [...groupBy(items, agentOf)].map(([agent, items]) => ({agent, items}));
	return groups.toSorted((a, b) => b.items.length - a.items.length);
}

/** `left` and `width` are shares of a row's width, from 0 to 1. */
function boxAttributes(tone: string, left: number, width: number): Markup {
	return html`class="${tone}" x="${percent(left)}" width="${percent(width)}" height="100%"`;
}

function chartRow(label: string, shapes: readonly Markup[], value = ''): Markup {
	const name = html`<span class="label">${label}</span>`;
	const picture = html`<svg role="img" aria-label="${label}">${shapes}</svg>`;
	return html`<div class="row">${name}${picture}<span class="value">${value}</span></div>`;
}

/** Times are in milliseconds since the epoch. */
type Period = {start: number; end: number};

type Run = Period & {attempt: Attempt};

/** The share of the timeline that even the shortest run takes, so that it can be seen and clicked. */
const minMarkWidth = 0.01;

function runOf(attempt: Attempt): Run | undefined {
	const {startedAt, endedAt} = attempt;
	if (startedAt === undefined) {
		return undefined;
	}

	const start = Date.parse(startedAt);
	const end = endedAt === undefined ? start : Math.max(Date.parse(endedAt), start);
	return {attempt, start, end};
}

function periodCovering(runs: readonly Run[]): Period {
	const times = runs.flatMap(({start, end}) => [start, end]).toSorted((a, b) => a - b);
	return {start: times[0] ?? 0, end: times.at(-1) ?? 0};
}

/** The scale stops short of the right edge, to leave room for a mark that starts at the very end. */
function positionIn(period: Period, time: number): number {
	const length = Math.max(period.end - period.start, 1);
	return (1 - minMarkWidth) * (time - period.start) / length;
}

function timelineMark({attempt, start, end}: Run, period: Period): Markup {
	const left = positionIn(period, start);
	const width = Math.max(positionIn(period, end) - left, minMarkWidth);
	const tooltip = html`<title>${attempt.shortId} ${attempt.status}: ${attempt.intent.title}</title>`;
	const box = html`<rect ${boxAttributes(toneOf(attempt.status), left, width)} rx="3">${tooltip}</rect>`;
	return html`<a href="#${attempt.id}" data-attempt="${attempt.id}">${box}</a>`;
}

function timeAxis({start, end}: Period): Markup {
	const ends = html`<span>${utcTime(start)}</span><span>${utcTime(end)}</span>`;
	return html`<div class="row axis"><span></span><span class="ends">${ends}</span></div>`;
}

function legend(attempts: readonly Attempt[]): Markup[] {
	const usedTones = new Set(attempts.map(({status}) => toneOf(status)));
	return tones.filter(tone => usedTones.has(tone)).map(tone => html`<span class="dot ${tone}">${tone}</span>`);
}

export function timeline(attempts: readonly Attempt[]): Markup {
	const runs = attempts.map(attempt => runOf(attempt)).filter(run => run !== undefined);
	const period = periodCovering(runs);
	const rows = groupByAgent(runs, run => run.attempt.agent)
		.map(({agent, items}) => chartRow(agent, items.map(run => timelineMark(run, period))));
	return html`
		<section class="card"><h2>Timeline</h2>${rows}
				${runs.length > 0 && timeAxis(period)}
				<p class="legend">${legend(attempts)}</p></section>
	`;
}

type Measure = (attempt: Attempt) => number;

function totalOf(attempts: readonly Attempt[], measure: Measure): number {
	return attempts.reduce((total, attempt) => total + measure(attempt), 0);
}

/** One piece for each tone, side by side. A total of `fullWidth` fills the row. */
function barPieces(attempts: readonly Attempt[], measure: Measure, fullWidth: number): Markup[] {
	const pieces: Markup[] = [];
	let amountSoFar = 0;
	for (const tone of tones) {
		const amount = totalOf(attempts.filter(({status}) => toneOf(status) === tone), measure);
		if (amount !== 0) {
			const attributes = boxAttributes(tone, amountSoFar / fullWidth, amount / fullWidth);
			pieces.push(html`<rect ${attributes}><title>${amount} ${tone}</title></rect>`);
			amountSoFar += amount;
		}
	}

	return pieces;
}

/** One bar for each agent, in pieces by the status of its attempts. */
function barChart(title: string, attempts: readonly Attempt[], measure: Measure): Markup | undefined {
	const groups = groupByAgent(attempts, ({agent}) => agent);
	const largestTotal = Math.max(0, ...groups.map(({items}) => totalOf(items, measure)));
	if (largestTotal === 0) {
		return undefined;
	}

	const rows = groups.map(({agent, items}) => {
		const total = totalOf(items, measure).toLocaleString('en-US', {notation: 'compact'});
		return chartRow(agent, barPieces(items, measure, largestTotal), total);
	});
	return html`<section class="card"><h2>${title}</h2>${rows}</section>`;
}

function linesChanged(attempt: Attempt): number {
	const {additions, deletions} = lineCounts(attempt);
	return additions + deletions;
}

const tokensUsed = ({usage}: Attempt) => (usage?.inputTokens ?? 0) + (usage?.outputTokens ?? 0);

export function agentCharts(attempts: readonly Attempt[]): Markup {
	const charts = [
		barChart('Attempts by agent', attempts, () => 1),
		barChart('Lines changed', attempts, linesChanged),
		barChart('Tokens', attempts, tokensUsed),
	];
	return html`<div class="charts">${charts}</div>`;
}

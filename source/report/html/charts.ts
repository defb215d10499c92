// The page's pictures. They are SVG with plain attributes, since the page allows no inline style.
import type {Attempt} from '../../store/attempt.js';
import {groupBy} from '../../system/lists.js';
import {lineCounts} from '../wording.js';
import {type Markup, html} from './markup.js';

/** A status from a record may be any text, so classes come from this list. */
const tones = ['applied', 'succeeded', 'running', 'failed', 'discarded', 'other'];

export const toneOf = (status: string) => status === 'crashed' ? 'failed' : (tones.includes(status) ? status : 'other');

const percent = (share: number) => `${(share * 100).toFixed(2)}%`;

const byAgent = (attempts: readonly Attempt[]) => [...groupBy(attempts, ({agent}) => agent)].toSorted(([, a], [, b]) => b.length - a.length);

const chartRow = (label: string, shapes: readonly Markup[], value = '') => html`<div class="row"><span class="label">${label}</span><svg role="img" aria-label="${label}">${shapes}</svg><span class="value">${value}</span></div>`;

export const utcTime = (time: number | string) => `${new Date(time).toISOString().slice(0, 16).replace('T', ' ')} UTC`;

export function timeline(all: readonly Attempt[]): Markup {
	const attempts = all.filter(({startedAt}) => startedAt !== undefined);
	const span = ({startedAt, endedAt = startedAt}: Attempt) => [Date.parse(startedAt!), Math.max(Date.parse(endedAt!), Date.parse(startedAt!))] as const;
	const times = attempts.flatMap(attempt => span(attempt)).toSorted((a, b) => a - b);
	const [first = 0, last = 0] = [times[0], times.at(-1)];
	const scale = (time: number) => 0.99 * (time - first) / Math.max(last - first, 1);
	const mark = (attempt: Attempt) => {
		const [start, end] = span(attempt).map(time => scale(time));
		return html`<a href="#${attempt.id}" data-attempt="${attempt.id}"><rect class="${toneOf(attempt.status)}" x="${percent(start!)}" width="${percent(Math.max(end! - start!, 0.01))}" height="100%" rx="3"><title>${attempt.shortId} ${attempt.status}: ${attempt.intent.title}</title></rect></a>`;
	};

	return html`
		<section class="card"><h2>Timeline</h2>${byAgent(attempts).map(([agent, group]) => chartRow(agent, group.map(attempt => mark(attempt))))}
				${attempts.length > 0 && html`<div class="row axis"><span></span><span class="ends"><span>${utcTime(first)}</span><span>${utcTime(last)}</span></span></div>`}
				<p class="legend">${tones.filter(tone => all.some(({status}) => toneOf(status) === tone)).map(tone => html`<span class="dot ${tone}">${tone}</span>`)}</p></section>
	`;
}

/** One bar for each agent, in pieces by the status of its attempts. */
function barChart(title: string, attempts: readonly Attempt[], amountOf: (attempt: Attempt) => number): Markup | undefined {
	const sum = (group: readonly Attempt[]) => group.reduce((total, attempt) => total + amountOf(attempt), 0);
	const groups = byAgent(attempts);
	const most = Math.max(0, ...groups.map(([, group]) => sum(group)));
	const bar = (group: readonly Attempt[]) => {
		const amounts = tones.map(tone => sum(group.filter(({status}) => toneOf(status) === tone)));
		return amounts.flatMap((amount, index) => amount === 0
			? []
			: html`<rect class="${tones[index]}" x="${percent(amounts.slice(0, index).reduce((a, b) => a + b, 0) / most)}" width="${percent(amount / most)}" height="100%"><title>${amount} ${tones[index]}</title></rect>`);
	};

	return most === 0 ? undefined : html`<section class="card"><h2>${title}</h2>${groups.map(([agent, group]) => chartRow(agent, bar(group), sum(group).toLocaleString('en-US', {notation: 'compact'})))}</section>`;
}

export const agentCharts = (attempts: readonly Attempt[]) => html`<div class="charts">${[
	barChart('Attempts by agent', attempts, () => 1),
	barChart('Lines changed', attempts, attempt => lineCounts(attempt).additions + lineCounts(attempt).deletions),
	barChart('Tokens', attempts, ({usage}) => (usage?.inputTokens ?? 0) + (usage?.outputTokens ?? 0)),
]}</div>`;

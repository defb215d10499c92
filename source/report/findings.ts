import type {Finding, Level} from '../setup/health/finding.js';
import {oneLine} from '../system/text/printable.js';
import {count} from '../system/text/wording.js';
import type {Colour, Style} from './style.js';

const colours: Record<Level, Colour> = {
	ok: 'green', note: 'dim', warning: 'yellow', fault: 'red',
};

export const hasFault = (findings: readonly Finding[]) => findings.some(({level}) => level === 'fault');

export const findingJson = ({check, level, summary, cost, remedy, fix}: Finding) => ({
	check, level, summary, cost: cost ?? null, remedy: remedy?.join('\n') ?? null, fixable: fix !== undefined,
});

export function findingLines(findings: readonly Finding[], style: Style): string[] {
	const width = Math.max(...findings.map(({check}) => check.length));
	return findings.flatMap(({check, level, summary, cost, remedy = []}) => [
		`${style(colours[level], level.padEnd(7))} ${oneLine(check).padEnd(width)}  ${oneLine(summary)}`,
		...(cost === undefined ? [] : [`  ${style('dim', 'Cost:')} ${oneLine(cost)}`]),
		...remedy.map((line, index) => `  ${index === 0 ? style('dim', 'Mend:') : ' '.repeat(5)} ${oneLine(line)}`),
	]);
}

export function verdict(findings: readonly Finding[]): string {
	const amount = (level: Level) => findings.filter(finding => finding.level === level).length;
	const fixable = findings.filter(({fix}) => fix).length;
	const counts = (['fault', 'warning'] as const).filter(level => amount(level) > 0).map(level => count(amount(level), level));
	return counts.length === 0 ? 'All is well.' : `${counts.join(', ')}.${fixable > 0 ? ` git ait doctor --fix mends ${fixable}.` : ''}`;
}

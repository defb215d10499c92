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

function remedyLines(remedy: readonly string[], style: Style): string[] {
	const label = 'Mend:';
	const indent = ' '.repeat(label.length);
	return remedy.map((line, index) => `  ${index === 0 ? style('dim', label) : indent} ${oneLine(line)}`);
}

export function findingLines(findings: readonly Finding[], style: Style): string[] {
	const levelWidth = 'warning'.length;
	const checkWidth = Math.max(...findings.map(({check}) => check.length));
	return findings.flatMap(({check, level, summary, cost, remedy = []}) => {
		const levelCell = style(colours[level], level.padEnd(levelWidth));
		const headline = `${levelCell} ${oneLine(check).padEnd(checkWidth)}  ${oneLine(summary)}`;
		const costLines = cost === undefined ? [] : [`  ${style('dim', 'Cost:')} ${oneLine(cost)}`];
		return [headline, ...costLines, ...remedyLines(remedy, style)];
	});
}

const problemLevels: Level[] = ['fault', 'warning'];

export function verdict(findings: readonly Finding[]): string {
	const amount = (level: Level) => findings.filter(finding => finding.level === level).length;
	const counts = problemLevels.filter(level => amount(level) > 0).map(level => count(amount(level), level));
	if (counts.length === 0) {
		return 'All is well.';
	}

	const problems = counts.join(', ');
	const fixableCount = findings.filter(({fix}) => fix).length;
	return fixableCount > 0 ? `${problems}. git ait doctor --fix mends ${fixableCount}.` : `${problems}.`;
}

import {
	findingJson, findingLines, hasFault, verdict,
} from '../../report/findings.js';
import {examine, examineAndFix} from '../../setup/health/doctor.js';
import {askYesOrNo, canAsk} from '../../system/terminal/ask.js';
import {withProgressLine} from '../../system/terminal/progress-line.js';
import {oneLine} from '../../system/text/printable.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Check the set-up, and say what each problem costs and its cure',
	usage: '[--fix]',
	description: `
		Checks git, the native packages, hooks, wrappers, settings, workspaces and records. It exits 1 only for a fault,
		not for a warning or a note.

		On a terminal, --fix also offers to build nodegit, the optional addon through which the browser reads.`,
	flags: {
		fix: {
			description: 'Put back hooks and wrappers, and save what crashed attempts left. '
				+ 'Your shell files and settings are not changed',
		},
	},
	examples: ['git ait doctor', 'git ait doctor --fix'],
	async run({flags, output}) {
		const person = output.format === 'text' && canAsk() ? {agrees: askYesOrNo, watch: withProgressLine} : undefined;
		const {findings, fixed} = flags.fix
			? await examineAndFix(output.note, person)
			: {findings: await examine(output.note), fixed: []};
		const json = {
			ok: !hasFault(findings),
			findings: findings.map(finding => findingJson(finding)),
			fixed: fixed.map(finding => findingJson(finding)),
		};
		output.result(json, () => [
			...fixed.map(({check, summary}) =>
				`${output.style('green', 'fixed  ')} ${oneLine(`${check} (${summary})`)}`),
			...findingLines(findings, output.style),
			'',
			verdict(findings),
		].join('\n'));
		return hasFault(findings) ? 1 : 0;
	},
});

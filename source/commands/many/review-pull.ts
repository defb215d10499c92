// `git ait review --pr`. Each function resolves with the exit status.
import {openProject} from '../../attempts/open-project.js';
import {fixPullRequest, type FixOptions} from '../../fleet/forge/fix-pull.js';
import {reviewPullRequest} from '../../fleet/forge/review-pull.js';
import type {Judging} from '../../fleet/review/judge.js';
import {verdictLines} from '../../report/fleet.js';
import {landingLines} from '../../report/landing.js';
import type {Output} from '../../report/output.js';
import {pullFixJson, pullFixText} from '../../report/pulls.js';

export async function reviewPull(number: number, options: Judging & {shouldPost: boolean}, output: Output) {
	const project = await openProject(output.note);
	const {url, head, agent, verdict, findings, isPosted} = await reviewPullRequest(project, number, options);
	const json = {
		number, url, head, agent, verdict, findings, posted: isPosted,
	};
	output.result(json, () => verdictLines(`#${number}`, json, output.style).join('\n'));
	if (isPosted) {
		output.note(`Posted as a comment on ${url}`);
	} else {
		output.note(options.shouldPost ? 'Nothing was posted.' : 'Nothing was posted; --post does that.');
	}

	return verdict === 'approved' ? 0 : 1;
}

export async function fixPull(options: FixOptions, output: Output): Promise<number> {
	const project = await openProject(output.note);
	const fix = await fixPullRequest(project, {
		...options,
		onStart({shortId}) {
			output.note(`${shortId} is working on it. To watch: git ait logs -f ${shortId}`);
		},
	});
	output.result(pullFixJson(fix), () => pullFixText(fix));
	output.aside(() => fix.held ? landingLines(fix.held, `git ait review --pr ${options.number} --fix`) : []);
	return fix.problem === undefined ? 0 : 1;
}

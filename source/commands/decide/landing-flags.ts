// The flags that apply and promote share.
import type {LandingOptions} from '../../attempts/landing/plan.js';
import {usageFailure} from '../../system/failure.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import type {Flags, FlagValues} from '../command.js';

export const landingFlags = {
	squash: {description: 'Land the whole change as one commit'},
	message: {value: 'TEXT', short: 'm', description: 'The message of that one commit (implies --squash)'},
	'no-verify': {description: 'Skip your commit hooks'},
	force: {description: 'Land it despite conflict markers, a nested repository or an unfinished git command'},
	'dry-run': {description: 'Say whether it would land; no hook runs and nothing of yours changes'},
} as const satisfies Flags;

export function landingOptions(flags: FlagValues<typeof landingFlags>): LandingOptions {
	if (flags.message?.trim() === '') {
		throw usageFailure('--message must not be empty.');
	}

	return {
		squash: flags.squash,
		message: flags.message,
		noVerify: flags['no-verify'],
		force: flags.force,
		dryRun: flags['dry-run'],
	};
}

/** The `git ait` command that a held landing suggests running again, with those of the switches that are on. */
export function commandToRetry(
	words: readonly string[],
	switches: Record<string, boolean>,
	paths: readonly string[] = [],
): string {
	const given = Object.keys(switches).filter(name => switches[name]).map(name => `--${name}`);
	return quoteCommand(['git', 'ait', ...words, ...given, ...(paths.length > 0 ? ['--', ...paths] : [])]);
}

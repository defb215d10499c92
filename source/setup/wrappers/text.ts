// Every wrapper is wrapper.sh, with the part that knows an agent's command line written from the agent's adapter.
import type {Adapter} from '../../agents/adapter.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import template from './wrapper.sh';

/** One way in which a program starts an agent: always, or only when its first argument is `subcommand`. */
export type Route = {adapter: Adapter; subcommand: string | undefined};

export const wrapperHeader = '#!/bin/sh\n# git-ait wrapper\n';

/** Names that other programs have too, each with text that the agent's own path holds once links are resolved. */
export const ambiguousNames = new Map([['agent', 'cursor-agent']]);

/** A shell function that tells whether its argument is one of these words. */
const wordTest = (name: string, words: string[]) => `${name}() { ait_among "$1" ${quoteCommand(words)}; }`;

const indent = (lines: string[]) => lines.map(line => `\t${line}`);

function routeLines({adapter, subcommand}: Route): string[] {
	const {flags, subcommands, valueFlags} = adapter.passThrough;
	const body = indent([
		`ait_adapter=${quoteCommand([adapter.name])}`,
		wordTest('ait_passes_flag', flags),
		wordTest('ait_passes_subcommand', subcommands),
		wordTest('ait_takes_value', valueFlags),
		'ait_is_run "$@"',
		'return',
	]);
	if (subcommand === undefined) {
		return ['{', ...body, '}'];
	}

	return [`[ "\${1-}" != ${quoteCommand([subcommand])} ] || {`, '\tshift', ...body, '}'];
}

/** The body of `ait_choose`, which succeeds if a call is to become an attempt. */
function chooserLines(name: string, routes: readonly Route[]): string[] {
	const lines: string[] = [];
	const requiredInPath = ambiguousNames.get(name);
	if (requiredInPath) {
		lines.push(`case $(readlink -f -- "$ait_real" 2>/dev/null) in *${requiredInPath}*) ;; *) return 1 ;; esac`);
	}

	lines.push(...routes.flatMap(route => routeLines(route)));
	if (routes.every(({subcommand}) => subcommand !== undefined)) {
		lines.push('return 1');
	}

	return lines;
}

export function wrapperText(name: string, routes: readonly Route[]): string {
	const lines = [`ait_name=${quoteCommand([name])}`, 'ait_choose() {', ...indent(chooserLines(name, routes)), '}'];
	// A function, since `replace` gives `$` a meaning in a string.
	return template.replace('# @agent', () => lines.join('\n'));
}

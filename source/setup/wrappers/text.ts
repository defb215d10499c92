// A wrapper is one script for all agents, with the part that knows an agent's command line written from its adapter.
import type {Adapter} from '../../agents/adapter.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import template from './wrapper.sh';

/** One way in which a program is an agent. */
export type Route = {adapter: Adapter; subcommand: string | undefined};

export const wrapperHeader = '#!/bin/sh\n# git-ait wrapper\n';

/** Names that other programs have too. The agent's own has this in its path, once links are resolved. */
export const ambiguousNames = new Map([['agent', 'cursor-agent']]);

function routeLines({adapter, subcommand}: Route): string[] {
	const {flags, subcommands, valueFlags} = adapter.passThrough;
	const test = (name: string, words: string[]) => `\t${name}() { ait_among "$1" ${quoteCommand(words)}; }`;
	return [
		subcommand === undefined ? '{' : `[ "\${1-}" != ${quoteCommand([subcommand])} ] || {\n\t\tshift`,
		`\tait_adapter=${quoteCommand([adapter.name])}`,
		test('ait_passes_flag', flags),
		test('ait_passes_subcommand', subcommands),
		test('ait_takes_value', valueFlags),
		'\tait_is_run "$@"',
		'\treturn',
		'}',
	];
}

export function wrapperText(name: string, routes: readonly Route[]): string {
	const proof = ambiguousNames.get(name);
	const body = [
		...(proof ? [`case $(readlink -f -- "$ait_real" 2>/dev/null) in *${proof}*) ;; *) return 1 ;; esac`] : []),
		...routes.flatMap(route => routeLines(route)),
		...(routes.every(({subcommand}) => subcommand !== undefined) ? ['return 1'] : []),
	];
	return template.replace('# @agent', () => [`ait_name=${quoteCommand([name])}`, 'ait_choose() {', ...body.map(line => `\t${line}`), '}'].join('\n'));
}

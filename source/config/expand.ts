// Fills in the variables that the values of `workspace.env` name.
import type {Environment} from '../system/process/environment.js';

/** `$$`, `$NAME`, `${NAME}` or `$((NAME + 1))`. */
const reference = /\$(?:\$|(\w+)|\{(\w+)\}|\(\( *\$?(\w+) *\+ *(\d+) *\)\))/gu;

/** The name in any of those. */
const referencedName = /(?<=\$(?:\{|\(\( *)?)\w+/gu;

/** Fills in `$NAME`, `${NAME}` and `$((NAME + 1))`. `$$` is a dollar sign, and an unknown name stays as it is. */
export function expand(template: string, variables: Environment): string {
	return template.replaceAll(reference, (text, ...groups: Array<string | undefined>) => {
		const [bareName, bracedName, nameInSum, addend] = groups;
		const name = bareName ?? bracedName ?? nameInSum;
		if (name === undefined) {
			return '$';
		}

		const value = Object.hasOwn(variables, name) ? variables[name] : undefined;
		if (value === undefined) {
			return text;
		}

		if (addend === undefined) {
			return value;
		}

		return /^\d+$/u.test(value) ? String(Number(value) + Number(addend)) : text;
	});
}

/** Values may use each other, in any order. One that names itself, as `PATH` does, gets the value from `outer`. */
export function expandAll(templates: Record<string, string>, outer: Environment): Environment {
	const resolved = new Map<string, string | undefined>();
	function resolve(name: string): string | undefined {
		const template = templates[name];
		if (template !== undefined && !resolved.has(name)) {
			// This is what the name stands for while its own template is expanded, which also ends any circle.
			resolved.set(name, outer[name]);
			const usedNames = template.match(referencedName) ?? [];
			const siblings = usedNames.filter(other => Object.hasOwn(templates, other));
			const siblingValues = Object.fromEntries(siblings.map(other => [other, resolve(other)]));
			resolved.set(name, expand(template, {...outer, ...siblingValues}));
		}

		return resolved.get(name);
	}

	return Object.fromEntries(Object.keys(templates).map(name => [name, resolve(name)]));
}

import {usageFailure} from '../system/failure.js';
import {oneLine} from '../system/text/printable.js';

/** What a command does for the word that follows its name, such as `list` in `git ait intent list`. */
export function pickAction<Action>(command: string, actions: Record<string, Action>, name: string): Action {
	const action = Object.hasOwn(actions, name) ? actions[name] : undefined;
	if (action === undefined) {
		const names = Object.keys(actions);
		const choices = `${names.slice(0, -1).join(', ')} or ${names.at(-1)}`;
		throw usageFailure(`git ait ${command} takes ${choices}, not "${oneLine(name)}".`);
	}

	return action;
}

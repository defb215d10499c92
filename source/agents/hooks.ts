// How an agent is made to call hooks/agent.sh. Only `git ait init --agent-hooks` installs these, in the user's
// settings.
import type {Surroundings} from './transcripts/locations.js';

export type Moment = 'prompt' | 'before' | 'after' | 'stop';

type Common = {
	/** The agent's own folder. If that exists, the agent is installed, perhaps only in an editor. */
	home: (place: Surroundings) => string;
	/** From `home`. */
	file: string;
	/** What the hook prints to tell the agent something along with a prompt. */
	formatContext: (text: string) => string;
	/** What the user must do in the agent before our hooks run. `places` are `EVENT:GROUP`, one for each of ours. */
	findObstacle?: (place: Surroundings, places: readonly string[]) => string | undefined;
};

/** Ours are added to a list for each event, in a file that has the user's settings too. */
export type MergedHooks = Common & {events: Record<string, Moment>; timeout: number};

/** The agent takes a file that is all ours. */
export type OwnFileHooks = Common & {write: (commandFor: (moment: Moment) => string) => string};

export type AgentHooks = MergedHooks | OwnFileHooks;

export const contextAtEvent = (hookEventName: string) => (additionalContext: string) =>
	JSON.stringify({hookSpecificOutput: {hookEventName, additionalContext}});

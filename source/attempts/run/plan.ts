// The data that passes from each step of a run to the next.
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import type {Asked, Invocation} from './invocation.js';
import type {FilesToCopy} from './prepare-workspace.js';
import type {RecordedSession} from './session.js';
import type {StartingPoint} from './starting-point.js';
import type {Limits, StopWatcher} from './stopping.js';

/** What the caller gives to a first run and a resumed one alike. */
export type RunOptions = Asked & Limits & {
	/** Where the command's standard output goes. Without one it is only recorded, and the command gets no input. */
	stdout: NodeJS.WriteStream | undefined;
	/** Leaves everything but `feedback` out of the context file. */
	noContext?: boolean;
	/** In place of the `check` setting. */
	checks?: string[];
	/** Markdown on what went wrong last time. It is handed over even with `noContext`. */
	feedback?: string;
	/** Called once the start is recorded, before the command runs. */
	onStart?: (attempt: Attempt, how: {start: StartingPoint; isResumed: boolean}) => void;
};

/** A first run has yet to build its workspace. A resumed one has it already. */
type PlannedWorkspace = {kind: 'new'; files: FilesToCopy} | {kind: 'existing'; checkout: Checkout};

/** All that is decided about a run before it starts. */
export type RunPlan = {
	options: RunOptions;
	invocation: Invocation;
	start: StartingPoint;
	isResumed: boolean;
	workspace: PlannedWorkspace;
	/** Markdown to add to the context file. */
	context: string | undefined;
};

/** A run that is under way. */
export type ActiveRun = RunPlan & {
	/** As it was when the run started. */
	attempt: Attempt;
	session: RecordedSession;
	stopWatcher: StopWatcher;
};

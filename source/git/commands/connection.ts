// Runs the git commands that talk to a remote, either for a person or unattended.
import process from 'node:process';
import {ifPossible} from '../../system/failure.js';
import {appendStderr} from '../../system/process/child.js';
import type {Repository} from '../repository.js';
import {
	finished, startGitPiped, waitForRefsConfig, type GitOptions,
} from '../run.js';

export type Connection = {
	repository: Repository;
	/** A remote's name, or a URL. */
	remote: string;
	/** Nobody can answer a prompt, so a transfer that needs one fails. */
	isUnattended?: boolean;
	/** Ends a transfer that is unattended. */
	signal?: AbortSignal;
	/** Given git's own progress, as it comes. */
	onProgress?: (text: string) => void;
};

/** Set for every transfer of ours, so that our pre-push hook does not start another. */
const sharingMark = {AIT_SHARING: '1'};

function optionsFor({repository, remote, isUnattended}: Connection): GitOptions {
	// A mirror remote would refuse our refspecs.
	const config = repository.config.has(`remote.${remote}.mirror`) ? [`remote.${remote}.mirror=false`] : [];
	if (!isUnattended) {
		return {asUser: true, config: [...config, waitForRefsConfig], environment: sharingMark};
	}

	// The user's hooks still run, though nothing may prompt.
	return {
		runsHooks: true,
		config: [...config, 'credential.interactive=false'],
		environment: {
			...sharingMark,
			GIT_ASKPASS: '',
			SSH_ASKPASS_REQUIRE: 'never',
			GCM_INTERACTIVE: 'never',
			GIT_LITERAL_PATHSPECS: undefined,
		},
	};
}

export const progressFlag = ({onProgress}: Connection) => onProgress ? '--progress' : '--no-progress';

/** Progress lines end in a carriage return or in "done.", or give the total. */
const withoutProgress = (stderr: string) =>
	stderr.replaceAll(/^.*\r(?!\n)|^.*, done\.\s*$|^(?:remote: )?Total \d.*$/gmu, '');

type TransferResult = {exitCode: number; stdout: string; stderr: string};

/** Runs git, whatever its exit code. Throws if the connection's signal is aborted. */
export async function transfer(connection: Connection, arguments_: string[], input = ''): Promise<TransferResult> {
	const {repository, signal, onProgress, isUnattended} = connection;
	signal?.throwIfAborted();
	const child = startGitPiped(repository, arguments_, optionsFor(connection));
	const stop = () => {
		const {pid} = child;
		if (pid !== undefined) {
			// Unattended, git leads a process group, which has ssh or the remote helper in it too.
			ifPossible(() => process.kill(isUnattended ? -pid : pid));
		}
	};

	let stdout = '';
	let stderr = '';
	child.stdout.setEncoding('utf8').on('data', (chunk: string) => {
		stdout += chunk;
	});
	child.stderr.setEncoding('utf8').on('data', (chunk: string) => {
		stderr = appendStderr(stderr, chunk);
		if (arguments_.includes('--progress')) {
			onProgress?.(chunk);
		}
	});
	child.stdin.on('error', () => undefined).end(input);
	signal?.addEventListener('abort', stop);
	const exitCode = await finished(child).finally(() => signal?.removeEventListener('abort', stop));
	signal?.throwIfAborted();
	return {exitCode, stdout, stderr: withoutProgress(stderr)};
}

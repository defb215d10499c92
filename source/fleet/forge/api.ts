// Requests through `gh api` or `tea api`. GitHub and Gitea answer the few that we make alike.
import {execFile} from 'node:child_process';
import {promisify} from 'node:util';
import * as v from 'valibot';
import type {Repository} from '../../git/repository.js';
import {Failure} from '../../system/failure.js';
import {parseJson} from '../../system/text/json.js';
import {oneLine} from '../../system/text/printable.js';
import type {Forge} from './forge.js';

/** A POST if it has a body, and otherwise a GET. */
type Request = {path: string; body?: Record<string, string | boolean>};

type Call = {arguments_: string[]; input: string};

const maxAnswerBytes = 16 * 1024 * 1024;
const requestTimeoutMs = 120_000;
const maxShownReasonLength = 500;

const outputSchema = v.object({stdout: v.optional(v.string(), ''), stderr: v.optional(v.string(), '')});

const refusalSchema = v.object({
	message: v.string(),
	errors: v.nullish(v.array(v.object({message: v.optional(v.string())}))),
});

type Output = v.InferOutput<typeof outputSchema>;

function ghCall(host: string, {path, body}: Request): Call {
	const post = body ? ['--method', 'POST', '--input', '-'] : [];
	return {arguments_: ['api', '--hostname', host, ...post, path], input: body ? JSON.stringify(body) : ''};
}

function teaCall({path, body}: Request): Call {
	const fields = Object.entries(body ?? {}).flatMap(([name, value]) => ['-f', `${name}=${value}`]);
	const post = body ? ['-X', 'POST', ...fields] : [];
	return {arguments_: ['api', ...post, path], input: ''};
}

/** Resolves with what the program printed, however it ended. */
async function send({root}: Repository, {program, host}: Forge, request: Request): Promise<Output> {
	const {arguments_, input} = program === 'gh' ? ghCall(host, request) : teaCall(request);
	const options = {cwd: root, maxBuffer: maxAnswerBytes, timeout: requestTimeoutMs};
	const running = promisify(execFile)(program, arguments_, options);
	const {stdin} = running.child;
	if (!stdin) {
		throw new Error(`Could not open a pipe to ${program}.`);
	}

	stdin.on('error', () => undefined).end(input);
	// An error from execFile has `stdout` and `stderr` too.
	const resultOrError: unknown = await running.catch((error: unknown) => error);
	return v.parse(outputSchema, resultOrError);
}

function reasonForRefusal({stdout, stderr}: Output): string {
	const refusal = parseJson(refusalSchema, stdout);
	if (!refusal) {
		return stderr.trim();
	}

	const details = refusal.errors?.map(({message}) => message) ?? [];
	return [refusal.message, ...details].filter(Boolean).join(': ');
}

/** `tea api` exits with 0 whatever the server says, so a request has succeeded only if its answer fits `schema`. */
export async function callForge<Schema extends v.GenericSchema>(
	repository: Repository,
	forge: Forge,
	request: Request,
	schema: Schema,
): Promise<v.InferOutput<Schema>> {
	const output = await send(repository, forge, request);
	const answer = parseJson(schema, output.stdout);
	if (answer === undefined) {
		const reason = oneLine(reasonForRefusal(output)).slice(0, maxShownReasonLength) || 'it gave no reason';
		throw new Failure(`${forge.program} got no answer for ${request.path}: ${reason}`);
	}

	return answer;
}

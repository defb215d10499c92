// Requests to a forge, with what they all need: waiting out a rate limit, reading every page, and naming a refusal.
import {setTimeout} from 'node:timers/promises';
import * as v from 'valibot';
import {Failure} from '../../system/failure.js';
import {parseJson} from '../../system/text/json.js';
import {oneLine} from '../../system/text/printable.js';
import {send, type Request, type Response} from './clients.js';
import type {Forge} from './forge.js';

const maxShownReasonLength = 500;
const maxTries = 3;
const maxWaitMs = 60_000;
const serverErrorWaitMs = 1000;
export const maxPages = 100;

export class Refusal extends Failure {
	override name = 'Refusal';
	status: number | undefined;
}

/** Every text in a value. GitLab's `message` may be a text, a list, or lists by field. */
function textsIn(value: unknown): string[] {
	if (typeof value === 'object' && value !== null) {
		return Object.values(value).flatMap(item => textsIn(item));
	}

	return typeof value === 'string' ? [value] : [];
}

const refusalSchema = v.object({
	message: v.optional(v.unknown()),
	error: v.optional(v.unknown()),
	errors: v.nullish(v.array(v.union([v.string(), v.object({message: v.optional(v.string())})]))),
});

function reasonForRefusal({status, body, stderr}: Response): string {
	const given = textsIn(parseJson(refusalSchema, body)).filter(Boolean).join(': ') || stderr.trim();
	const fallback = status === undefined ? 'it gave no reason' : `an unexpected answer, with status ${status}`;
	return oneLine(given).slice(0, maxShownReasonLength) || fallback;
}

/** How long a rate limit lasts, if the response is one. GitHub's docs say a minute where no header does. */
function rateLimitMs({status, headers, body}: Response): number | undefined {
	const isSpent = (headers.get('x-ratelimit-remaining') ?? headers.get('ratelimit-remaining')) === '0';
	const isLimited = status === 429
		|| (status === 403 && (isSpent || headers.has('retry-after') || /rate limit/iu.test(body)))
		|| (isSpent && body.includes('"RATE_LIMITED"'));
	if (!isLimited) {
		return undefined;
	}

	const retryAfter = Number(headers.get('retry-after')) * 1000;
	const reset = Number(headers.get('x-ratelimit-reset') ?? headers.get('ratelimit-reset')) * 1000;
	const untilReset = isSpent ? Math.max(reset - Date.now(), 0) + 1000 : Number.NaN;
	return [retryAfter, untilReset].find(wait => Number.isFinite(wait)) ?? maxWaitMs;
}

/** A write that met a server's error may have been made, so only a read is tried again. */
async function sendPatiently(forge: Forge, request: Request): Promise<Response> {
	for (let tries = 1; ; tries++) {
		const response = await send(forge, request);
		const limitMs = rateLimitMs(response);
		if (limitMs !== undefined && (limitMs > maxWaitMs || tries === maxTries)) {
			const minutes = Math.max(1, Math.ceil(limitMs / 60_000));
			throw new Failure(`${forge.host} is limiting your requests (rate limit); try again in ${minutes} min.`);
		}

		const isPassing = !request.body && [502, 503, 504].includes(response.status ?? 0) && tries < maxTries;
		if (limitMs === undefined && !isPassing) {
			return response;
		}

		await setTimeout(limitMs ?? serverErrorWaitMs);
	}
}

async function ask<Schema extends v.GenericSchema>(forge: Forge, request: Request, schema: Schema) {
	const response = await sendPatiently(forge, request);
	const {status, headers, body} = response;
	const answer = (status ?? 0) < 300 ? parseJson(schema, body) : undefined;
	if (answer === undefined) {
		const what = request.path.replace(/\?.*/su, '');
		const hint = status === 401 ? `Log in to ${forge.host} with ${forge.program} first.` : undefined;
		const message = `${forge.program} got no answer for ${what}: ${reasonForRefusal(response)}`;
		throw Object.assign(new Refusal(message, {hint}), {status});
	}

	return {answer, headers};
}

export async function callForge<Schema extends v.GenericSchema>(
	forge: Forge,
	request: Request | string,
	schema: Schema,
): Promise<v.InferOutput<Schema>> {
	const {answer} = await ask(forge, typeof request === 'string' ? {path: request} : request, schema);
	return answer;
}

/** Nothing, if the forge says that this is not there, or not for this user. */
export async function ifAllowed<T>(call: Promise<T>): Promise<T | undefined> {
	try {
		return await call;
	} catch (error) {
		if (error instanceof Refusal && (error.status === 403 || error.status === 404)) {
			return undefined;
		}

		throw error;
	}
}

/** Some of Gitea's lists have a total and no link. */
function hasNextPage(headers: Response['headers'], readCount: number): boolean {
	return (headers.get('link') ?? '').includes('rel="next"')
		|| Boolean(headers.get('x-next-page'))
		|| readCount < Number(headers.get('x-total-count'));
}

/** Every item of a list. `schema` gives the items of one page. A link in an answer is never followed. */
export async function listAll<Item>(forge: Forge, path: string, schema: v.GenericSchema<unknown, Item[]>) {
	const size = forge.program === 'tea' ? 'limit=50' : 'per_page=100';
	const items: Item[] = [];
	for (let page = 1; page <= maxPages; page++) {
		const query = `${path.includes('?') ? '&' : '?'}${size}&page=${page}`;
		const {answer, headers} = await ask(forge, {path: path + query}, schema);
		items.push(...answer);
		if (answer.length === 0 || !hasNextPage(headers, items.length)) {
			return items;
		}
	}

	throw new Failure(`${forge.host} has more than ${maxPages} pages of ${path}.`);
}

import {once} from 'node:events';
import http from 'node:http';
import {text} from 'node:stream/consumers';

/**
 A server on loopback. `routes` has an answer for each `METHOD /path`: a value, or a function of `{body, query}` that
 may return a `Reply`. A list is paged two at a time, with a Link header. `writes` gets each request that has a body.
 */
export async function startMockForge(t, routes) {
	const writes = [];
	const server = http.createServer(async (request, response) => {
		const url = new URL(request.url, 'http://127.0.0.1');
		const sent = await text(request);
		const body = sent && request.headers['content-type']?.includes('json') ? JSON.parse(sent) : undefined;
		const key = `${request.method} ${url.pathname}`;
		if (body && !key.endsWith('/graphql')) {
			writes.push({key, ...body});
		}

		const found = typeof routes[key] === 'function' ? routes[key]({body, query: url.searchParams}) : routes[key];
		const {status, value, headers} = found instanceof Reply ? found : paged(found, url);
		response.writeHead(status, {'content-type': 'application/json', ...headers}).end(JSON.stringify(value));
	});
	await once(server.listen(0, '127.0.0.1'), 'listening');
	t.teardown(() => server.close());
	return {host: `127.0.0.1:${server.address().port}`, writes};
}

export class Reply {
	constructor(status, value, headers) {
		Object.assign(this, {status, value, headers});
	}
}

function paged(value, url) {
	if (!Array.isArray(value)) {
		return value ? new Reply(200, value) : new Reply(404, {message: 'Not Found'});
	}

	const page = Number(url.searchParams.get('page') ?? 1);
	url.searchParams.set('page', page + 1);
	return new Reply(200, value.slice((page - 1) * 2, page * 2), page * 2 < value.length ? {link: `<${url}>; rel="next"`} : {});
}

/** A route that gives each of these answers in turn, and then the last one for good. */
export const inTurn = (...answers) => () => answers.length > 1 ? answers.shift() : answers[0];

// How well memory finds the attempt that a later task needs. The history, the tasks and the labels are model-written, by
// the model that wrote the ranking. They show that it works, and are no independent measure of how well.
import {report} from './machine.js';
import {plantAttempts} from './plant.js';

/** Title, file, answer, and the later task to which this attempt is the one right answer. */
const cases = [
	['Fix token expiry', 'src/auth/token.ts', 'Lifetimes were in seconds and the clock in milliseconds.', 'Tokens expire too early'],
	['Refresh tokens in the background', 'src/auth/refresh.ts', 'A timer renews the session a minute before it ends.', 'The background refresh renews sessions twice'],
	['Rate limit the login endpoint', 'src/api/rateLimiter.ts', 'Uses a sliding window in Redis.', 'Raise the limits of the rate limiter for admins'],
	['Speed up the invoice export', 'src/billing/exportInvoices.ts', 'Streams rows and no longer builds the CSV in memory.', 'Exporting invoices runs out of memory'],
	['Round tax per line', 'src/billing/tax.ts', 'Totals were off by a cent since rounding came last.', 'Invoice total is one cent off'],
	['Retry failed webhooks', 'src/hooks/deliver.ts', 'Exponential backoff, five tries, then a dead letter queue.', 'Webhook retries flood the receiver'],
	['Add a dark theme', 'web/theme.css', 'Colours are CSS variables now.', 'Buttons are unreadable in the dark theme'],
	['Make parseISODate accept offsets', 'src/time/parse.ts', 'It dropped the zone.', 'ISO date parsing loses the time zone'],
	['Migrate users to UUID keys', 'db/migrations/041_uuid.sql', 'The backfill locks the table, so it runs in batches.', 'The users migration locks the table'],
	['Stop the flaky upload test', 'test/upload.spec.ts', 'Two tests shared a temporary folder.', 'test/upload.spec.ts fails on CI'],
	['Resize avatars on upload', 'src/media/avatar.ts', 'Uses sharp, and strips EXIF data.', 'Profile pictures are rotated wrongly'],
	['Cache search results', 'src/search/cache.ts', 'Entries live for a minute, by query and tenant.', 'Search shows stale cached results'],
	['Paginate the audit log', 'src/audit/list.ts', 'Keyset pagination on created_at.', 'Audit log skips rows between pages'],
	['Upgrade to Node 20', 'Dockerfile', 'The alpine image needed libc6-compat.', 'The Docker build fails on alpine'],
	['Send emails through a queue', 'src/mail/queue.ts', 'Signup no longer waits for SMTP.', 'Welcome mail never arrives'],
	['修复登录超时问题', 'src/auth/login.ts', '会话在五分钟后过期，原因是代理的空闲超时。', '登录总是超时'],
	['优化订单列表的查询', 'src/orders/list.ts', '为状态字段添加了索引。', '订单查询很慢'],
	['検索画面の文字化けを直す', 'web/search.html', '文字コードの指定がありませんでした。', '設定画面でも文字化けする'],
	['Close idle websocket connections', 'src/live/socket.ts', 'Pings every 30 seconds.', 'Sockets drop behind the load balancer'],
	['Validate MAX_UPLOAD_SIZE', 'src/config/env.ts', 'A missing value meant no limit at all.', 'Document the max upload size setting'],
];

/** Tasks to which nothing in the history is relevant. */
const strangers = ['Fix the typo in the footer', 'Add a Polish translation', 'Update the licence year', 'Write a test for the sitemap', 'Make the sidebar collapsible', 'Add keyboard shortcuts to the editor and list them in the help', '添加键盘快捷键', 'Remove the unused feature flags'];

export async function measureRetrieval(machine) {
	machine.enter('recalled');
	const ids = await plantAttempts(machine, cases.map(([title, file, answer]) => ({
		title, file, answer, time: Date.now(),
	})));
	const ask = (...arguments_) => JSON.parse(machine.execute(['git', 'ait', ...arguments_, '--json']));
	const ranks = cases.map((row, index) => ask('memory', 'search', row[3]).findIndex(({id}) => id === ids[index]) + 1);
	const handed = [...cases.map(row => row[3]), ...strangers].map(task => ask('context', task).sources.map(({id}) => id));
	const right = handed.filter((sources, index) => sources.includes(ids[index])).length;
	report('search: right attempt first', ranks.filter(rank => rank === 1).length, `of ${cases.length}`);
	report('search: right attempt in the first three', ranks.filter(rank => rank >= 1 && rank <= 3).length, `of ${cases.length}`);
	report('hand-off: has the right attempt', right, `of ${cases.length}`);
	report('hand-off: other items for those tasks', handed.slice(0, cases.length).flat().length - right, 'items');
	report('hand-off: items for unrelated tasks', handed.slice(cases.length).flat().length, 'items', {detail: `${strangers.length} tasks`});
}

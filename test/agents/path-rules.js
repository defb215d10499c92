import fs from 'node:fs';
import test from 'ava';
import fc from 'fast-check';
import {coversFile, missedInCopy} from '../../source/agents/path-rules.js';
import {adapterNamed, listAdapters} from '../../source/agents/registry.js';
import {createSandbox} from '../helpers/sandbox.js';

const adapters = listAdapters({adapters: {}});

/** Prepares an agent for a workspace beside the checkout `code/app`, in a folder that is also the home folder. */
function prepare(folder, name, flags = []) {
	const adapter = adapterNamed(adapters, name);
	const root = folder.path('code/app.ait/1');
	return adapter.prepare({
		root,
		directory: root,
		checkout: folder.path('code/app'),
		linkedFiles: [],
		scratch: folder.path('scratch'),
		environment: {HOME: folder.root},
		contextFile: folder.path('context.md'),
		command: adapter.start({flags}),
	});
}

test('whatever a pattern covers in the checkout is covered in the workspace', t => {
	const pathOf = (...parts) => fc.array(fc.constantFrom(...parts), {minLength: 1, maxLength: 4}).map(chosen => chosen.join('/'));
	const origin = {original: '/no/a/b', copy: '/no/a/b.ait/1'};
	t.notThrows(() => fc.assert(fc.property(pathOf('a', 'b', 'c', '*', '**', 'b*'), pathOf('a', 'b', 'c'), (rest, file) => {
		const pattern = `/no/${rest}`;
		const added = missedInCopy(pattern, origin).map(missed => `${origin.copy}/${missed}`);
		const isDenied = coversFile(pattern, `${origin.original}/${file}`);
		const isCoveredBy = patterns => patterns.some(each => coversFile(each, `${origin.copy}/${file}`));
		return isDenied ? isCoveredBy([pattern, ...added]) : !isCoveredBy(added);
	}), {seed: 1, numRuns: 500}));
});

test('Claude Code gets each limit on the checkout again for the workspace, and no permission', t => {
	const folder = createSandbox(t).write({'code/app/a': ''});
	const [checkout, workspace] = [folder.path('code/app'), folder.path('code/app.ait/1')];
	t.false(prepare(folder, 'claude-code').command.join(' ').includes('--settings'));

	fs.symlinkSync('code', folder.path('linked'));
	folder.write({
		'.claude/settings.json': JSON.stringify({
			permissions: {
				deny: ['Read(~/linked/*/.env)', 'Read(./relative)', 'Read(//**/everywhere)', `Bash(${checkout}/deploy:*)`],
				ask: [`Edit(/${checkout}/db/**)`],
				allow: [`Edit(/${checkout}/**)`],
			},
			sandbox: {filesystem: {denyRead: ['~/code/app/keys']}},
		}),
	});
	const [, option] = prepare(folder, 'claude-code', ['--disallowedTools', `Edit,Read(/${checkout}/typed)`]).command;
	t.deepEqual(JSON.parse(folder.read(option.replace('--settings=', ''))), {
		permissions: {
			deny: [`Read(/${workspace}/.env)`, `Bash(${workspace}/deploy:*)`, `Read(/${workspace}/typed)`],
			ask: [`Edit(/${workspace}/db/**)`],
		},
		sandbox: {filesystem: {denyRead: [`${workspace}/keys`], denyWrite: []}},
	});
});

test('Gemini trusts a workspace exactly as it trusts the checkout', t => {
	const folder = createSandbox(t);
	const [code, checkout, workspace] = ['code', 'code/app', 'code/app.ait/1'].map(name => folder.path(name));
	for (const [list, expected] of [
		[{}, undefined],
		[{[code]: 'TRUST_FOLDER'}, undefined],
		[{[checkout]: 'TRUST_PARENT'}, undefined],
		[{[checkout]: 'TRUST_FOLDER'}, {[checkout]: 'TRUST_FOLDER', [workspace]: 'TRUST_FOLDER'}],
		[{[code]: 'TRUST_FOLDER', [checkout]: 'DO_NOT_TRUST'}, {[checkout]: 'DO_NOT_TRUST', [workspace]: 'DO_NOT_TRUST'}],
		[{[`${checkout}.ait`]: 'TRUST_FOLDER'}, {}],
	]) {
		folder.write({'.gemini/trustedFolders.json': `// Mine\n${JSON.stringify(list)}`});
		const file = prepare(folder, 'gemini').environment.GEMINI_CLI_TRUSTED_FOLDERS_PATH;
		t.deepEqual(file && JSON.parse(folder.read(file)), expected);
	}
});

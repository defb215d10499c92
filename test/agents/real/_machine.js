// A user's machine with the real agents installed and set up to talk to a scripted model.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {startModelServer, totalOf} from '../../../fixtures/real-agents/model-server.js';
import {createRepository, projectRoot} from '../../helpers/sandbox.js';

const installed = path.join(projectRoot, 'fixtures/real-agents/node_modules/.bin');
const key = 'dummy-key';

function requireIsolation() {
	const outer = process.env.OUTER_NETWORK;
	const isLoopbackOnly = Object.values(os.networkInterfaces()).flat().every(({internal}) => internal);
	if (!outer || outer === fs.readlinkSync('/proc/self/ns/net') || !isLoopbackOnly) {
		throw new Error('The real agents run only in a loopback-only network namespace. Use: npm run test:agents');
	}
}

const environmentFor = url => ({
	ANTHROPIC_BASE_URL: url,
	ANTHROPIC_API_KEY: key,
	CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
	DISABLE_AUTOUPDATER: '1',
	SCRIPTED_API_KEY: key,
	GOOGLE_GEMINI_BASE_URL: url,
	GEMINI_API_KEY: key,
	COPILOT_OFFLINE: 'true',
	COPILOT_PROVIDER_TYPE: 'anthropic',
	COPILOT_PROVIDER_BASE_URL: url,
	COPILOT_PROVIDER_API_KEY: key,
	COPILOT_MODEL: 'claude-sonnet-4-5',
	OPENCODE_DISABLE_MODELS_FETCH: '1',
	OPENCODE_DISABLE_AUTOUPDATE: '1',
	// OpenCode tries to install a package for plugins, and without a network npm would keep trying for two minutes.
	npm_config_offline: 'true',
});

/** Codex would let a command write anywhere in /tmp, which is where these repositories are. */
const codexSettings = (url, root) => `model_provider = "scripted"
check_for_update_on_startup = false
web_search = "disabled"

[model_providers.scripted]
name = "scripted"
base_url = "${url}/v1"
env_key = "SCRIPTED_API_KEY"
wire_api = "responses"

[sandbox_workspace_write]
exclude_slash_tmp = true
exclude_tmpdir_env_var = true

[projects.${JSON.stringify(root)}]
trust_level = "trusted"

[analytics]
enabled = false

[features]
plugins = false
apps = false
`;

/** The user has been through each agent's first start, and trusts the repository. */
const settingsFor = (url, root) => ({
	'.claude.json': JSON.stringify({hasCompletedOnboarding: true, customApiKeyResponses: {approved: [key]}, projects: {[root]: {hasTrustDialogAccepted: true}}}),
	'.claude/settings.json': '{}',
	'.codex/config.toml': codexSettings(url, root),
	'.config/opencode/opencode.json': JSON.stringify({model: 'anthropic/claude-sonnet-4-5', provider: {anthropic: {options: {baseURL: `${url}/v1`, apiKey: key}}}}),
	'.gemini/trustedFolders.json': JSON.stringify({[root]: 'TRUST_FOLDER'}),
	'.gemini/settings.json': JSON.stringify({
		security: {auth: {selectedType: 'gemini-api-key'}},
		general: {enableAutoUpdate: false, enableAutoUpdateNotification: false},
		privacy: {usageStatisticsEnabled: false},
	}),
});

class Machine {
	constructor(t, repo, home, model) {
		Object.assign(this, {
			t, repo, home, model,
		});
	}

	/** What the model charged for the conversations. Titles and routing are in no transcript. */
	get charged() {
		return totalOf(this.model.exchanges.filter(({step}) => step));
	}

	/** Runs `action`, during which the model must give exactly the replies in `steps`. Returns those exchanges. */
	async play(steps, action) {
		const {t, model} = this;
		const start = model.exchanges.length;
		model.script(...steps);
		await action();
		t.deepEqual({faults: model.faults, unplayed: model.unplayed}, {faults: [], unplayed: []});
		return model.exchanges.slice(start).filter(({step}) => step);
	}

	/** Plays a command that must succeed. */
	async type(program, arguments_, steps) {
		return this.play(steps, async () => this.repo.must(program, arguments_));
	}

	/** Asserts that there is one attempt, with exactly these values: `t.like` would let a list run on. A whole conversation also has all the tokens charged. */
	async recorded(expected, {isWhole = true} = {}) {
		const {t, repo} = this;
		const attempts = await repo.json('list');
		t.is(attempts.length, 1);
		const attempt = await repo.json('show', attempts[0].id);
		const {costUsd, ...usage} = attempt.usage ?? {};
		const found = {
			...attempt, usage, title: attempt.intent.title, paths: attempt.files.map(file => file.path),
		};
		const wanted = isWhole ? {usage: this.charged, ...expected} : expected;
		t.deepEqual(Object.fromEntries(Object.keys(wanted).map(name => [name, found[name]])), wanted);
		return attempt;
	}

	/** All that belongs to the user. `.claude.json` is left out, since Claude Code rewrites it on every start. */
	async belongings() {
		const settings = ['.claude/settings.json', '.codex/config.toml', '.gemini/settings.json', '.gemini/trustedFolders.json', '.gitconfig'];
		return {
			checkout: await this.repo.state(),
			gitConfig: this.repo.read('.git/config'),
			settings: settings.map(file => this.home.read(file)),
		};
	}
}

/** An initialised repository. With `isWrapped`, its wrappers come first on PATH. */
export async function createMachine(t, {isWrapped = true} = {}) {
	requireIsolation();
	const model = await startModelServer();
	t.teardown(() => model.close());
	const repo = await createRepository(t, {files: {'notes.txt': 'The notes say marmalade.\n'}});
	const {env, folder} = repo.sandbox;
	const home = folder.at('home').write(settingsFor(model.url, repo.root));
	fs.mkdirSync(folder.path('tmp'));
	for (const name of ['claude', 'codex', 'gemini', 'copilot', 'opencode']) {
		fs.symlinkSync(path.join(installed, name), folder.path(`bin/${name}`));
	}

	Object.assign(env, environmentFor(model.url), {TMPDIR: folder.path('tmp')});
	await repo.git('ait', 'init');
	if (isWrapped) {
		env.PATH = `${repo.path('.ait/shims')}${path.delimiter}${env.PATH}`;
	}

	return new Machine(t, repo, home, model);
}

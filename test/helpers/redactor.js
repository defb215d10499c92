import {Buffer} from 'node:buffer';
import {KnownValues} from '../../source/redaction/known-values.js';
import {createRedactor} from '../../source/redaction/redactor.js';

const root = '/srv/code/shop';

/** A redactor for a repository that need not exist. It knows what it is given here, and nothing of this machine's. */
export function redactorWith({environment = {}, envFile = '', ...rules} = {}) {
	const known = new KnownValues(rules);
	known.addEnvironment(environment);
	known.addEnvFile('.env', Buffer.from(envFile));
	const repository = {
		root, mainRoot: root, gitDirectory: `${root}/.git`, commonDirectory: `${root}/.git`,
	};
	return createRedactor(repository, async () => known);
}

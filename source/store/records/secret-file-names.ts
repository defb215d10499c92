import type {Store} from '../store.js';
import type {EventDraft} from './event-data.js';
import {omitFiles} from './file-list.js';

/**
A file's name is never masked, since things are matched by it. A changed file whose name holds a secret is counted
instead of listed, like those beyond the limit of the list.
*/
export async function withoutSecretFileNames({redactor}: Store, draft: EventDraft): Promise<EventDraft> {
	if (draft.type !== 'captured' || draft.data.files.length === 0) {
		return draft;
	}

	async function holdsSecret(names: readonly string[]): Promise<boolean> {
		const secrets = await redactor.find(names.join('\n'));
		return secrets.length > 0;
	}

	const {files} = draft.data;
	const namesOfEach = files.map(({path, previousPath = ''}) => [path, previousPath]);
	if (!await holdsSecret(namesOfEach.flat())) {
		return draft;
	}

	const isSecret = await Promise.all(namesOfEach.map(async names => holdsSecret(names)));
	return {...draft, data: {...draft.data, ...omitFiles(draft.data, (_, index) => isSecret[index] === true)}};
}

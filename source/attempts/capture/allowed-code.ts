// Code that was withheld for a false alarm may be shared once `redactAllow` names it.
import {loadSettings} from '../../config/settings.js';
import type {Repository} from '../../git/repository.js';
import {createRedactor, knowledgeOf} from '../../redaction/redactor.js';
import type {Attempt} from '../../store/attempt.js';
import {readCache, saveCache} from '../../store/cache/cache-file.js';
import {loadAttempts} from '../../store/lookup.js';
import {amendUnlessChanged} from '../../store/records/append.js';
import {openStore, type Store} from '../../store/store.js';
import {sha1} from '../../system/hash.js';
import {scanCode} from './scan-code.js';

const cacheName = 'allowed-1';

const isWithheldForSecret = ({facts}: Attempt) => facts.withheld === 'secret' && !facts.owner && !facts.isExpired;

/**
A clean scan is not enough: the secret may have been a variable that is no longer set. Without the setting, the scan
must still find something in each place.
*/
async function isClearedBySetting(store: Store, strictStore: Store, {facts}: Attempt): Promise<boolean> {
	if (!facts.code) {
		return false;
	}

	const {base, head} = facts.code;
	const [allowing, strict] = await Promise.all([scanCode(store, base, head), scanCode(strictStore, base, head)]);
	const stillFindsAll = (facts.secrets ?? []).every(location => strict.secrets.includes(location));
	return allowing.isComplete && allowing.secrets.length === 0 && stillFindsAll;
}

/** Looks again at code that was withheld for a secret, once after each change to `redactAllow`. */
export async function clearAllowedCode(repository: Repository): Promise<void> {
	const {redactAllow} = loadSettings(repository);
	const digest = sha1(JSON.stringify(redactAllow.map(String)));
	if (redactAllow.length === 0 || readCache(repository, cacheName).get('digest') === digest) {
		return;
	}

	const store = await openStore(repository);
	const redactor = createRedactor(repository, knowledgeOf(repository, {allowsNothing: true}));
	const ownIds = [...store.records.ids()].filter(id => store.records.get(id)?.local);
	const {attempts} = await loadAttempts(store, ownIds, isWithheldForSecret);
	for (const attempt of attempts) {
		if (await isClearedBySetting(store, {...store, redactor}, attempt)) {
			// The code now waits only for its base, and `shareWhatIsReady` sees to that.
			await amendUnlessChanged(store, attempt, {facts: {secrets: undefined, withheld: 'base'}});
		}
	}

	saveCache(repository, cacheName, [['digest', digest]]);
}

import type {Repository} from '../../../git/repository.js';
import {openForge, type Forge} from '../forge.js';
import type {Connected} from '../service.js';
import {gitea} from './gitea.js';
import {github} from './github.js';
import {gitlab} from './gitlab.js';

const services = {gh: github, tea: gitea, glab: gitlab};

export const serviceOf = (forge: Forge) => services[forge.program](forge);

export function connect(repository: Repository): Connected {
	const forge = openForge(repository);
	return {forge, service: serviceOf(forge)};
}

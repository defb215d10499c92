// Installs the packages that the build and the tests need, unless they are all there.
// It uses only Node's own modules, since it runs before anything is installed.
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';

const root = path.resolve(import.meta.dirname, '..');
const modules = path.join(root, 'node_modules');

const readJson = file => JSON.parse(fs.readFileSync(path.join(root, file), 'utf8'));

function installedVersion(folder) {
	try {
		return readJson(path.join(folder, 'package.json')).version;
	} catch {
		return undefined;
	}
}

/** Optional packages are left out: npm removes one that fails to build, and most are for other platforms. */
function missingPackages() {
	return Object.entries(readJson('package-lock.json').packages)
		.filter(([folder, {version, optional, devOptional}]) => folder !== '' && !optional && !devOptional && installedVersion(folder) !== version)
		.map(([folder]) => folder.replace('node_modules/', ''));
}

function install(missing) {
	const existing = fs.lstatSync(modules, {throwIfNoEntry: false});
	if (existing?.isSymbolicLink()) {
		console.error(`node_modules is a link, so it was left alone, but it lacks the locked version of ${missing.slice(0, 5).join(', ')}. Run npm install where it leads, or remove the link.`);
		return 1;
	}

	console.error('Installing packages…');
	const {status, error} = spawnSync('npm', [
		// `npm ci` empties node_modules first, which would throw away a compiled nodegit.
		...(existing ? ['install', '--no-save'] : ['ci']),
		// The only script that matters compiles nodegit, which takes minutes and is optional.
		'--ignore-scripts',
		// As `prepare`, this inherits the settings of the npm that is installing or packing the project.
		`--prefix=${root}`,
		'--global=false',
		'--location=project',
		'--dry-run=false',
		'--package-lock=true',
		'--package-lock-only=false',
		'--include=dev',
		'--include=optional',
		'--no-audit',
		'--no-fund',
		'--loglevel=error',
	], {cwd: root, stdio: ['ignore', process.stderr, process.stderr]});
	if (status !== 0) {
		console.error(`Could not install the packages: ${error?.message ?? 'npm failed, as it says above'}.`);
	}

	return status ?? 1;
}

/** Npm prepares a git URL by installing its temporary clone. Under `--global` that leaves a link to the clone, deletes the clone, and reports success. */
function wouldLeaveDeadLink({env}) {
	const isGlobal = env.npm_config_global === 'true' || env.npm_config_location === 'global';
	return Boolean(env._PACOTE_NO_PREPARE_) && isGlobal && env.npm_config_install_links !== 'true';
}

const missing = missingPackages();
if (wouldLeaveDeadLink(process)) {
	const [url] = process.env._PACOTE_NO_PREPARE_.split('#');
	console.error(`npm cannot install a git URL globally without --install-links. Run: npm install --global --install-links ${url}`);
	process.exitCode = 1;
} else if (missing.length > 0) {
	process.exitCode = install(missing);
}

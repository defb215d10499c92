// Repositories with dependencies in place, as their installers leave them.
import {createRepository} from './sandbox.js';

/** Two packages, where `app` loads `lib` through a link, and has a dependency of its own. */
export async function createMonorepo(t, files = {}) {
	const repo = await createRepository(t, {
		files: {
			'.gitignore': 'node_modules\nvendor/\n.tools/\n',
			'packages/lib/index.js': 'exports.add = (a, b) => a + b;\n',
			'packages/app/test.js': 'require("own"); require("assert").equal(require("@x/lib").add(1, 2), 3);\n',
			...files,
		},
	});
	repo.write({'node_modules/dep/index.js': '// installed\n', 'packages/app/node_modules/own/index.js': '// own\n'});
	await repo.sh('mkdir node_modules/@x; ln -s ../../packages/lib node_modules/@x/lib');
	return repo;
}

/** A package in `src`, installed as editable in a virtual environment at `folder`, which `env` activates. */
export async function createPythonProject(t, folder) {
	const repo = await createRepository(t, {files: {'.gitignore': '.venv\n.direnv\n__pycache__\n', 'src/pkg/__init__.py': 'sum = 3\n'}});
	const venv = repo.path(folder);
	await repo.must('python3', ['-m', 'venv', '--without-pip', venv]);
	await repo.sh(`echo "$PWD/src" >"$(echo ${venv}/lib/*/site-packages)/__editable__.pkg.pth"`);
	repo.write({[`${venv}/bin/check`]: `#!${venv}/bin/python\nimport pkg\nprint(pkg.__file__)\nassert pkg.sum == 3\n`}, {mode: 0o755});
	return {repo, env: {VIRTUAL_ENV: venv, PATH: `${venv}/bin:${repo.sandbox.env.PATH}`}};
}

#!/usr/bin/env node
// The command's entry point, copied to `distribution/cli.js`. It runs the bundle's chunks from bytecode that the build
// made, which spares Node's module loader and compiler: most of what starting up would cost. Under another Node than
// the one that built the package, they are compiled as usual.
const fs = require('node:fs');
const path = require('node:path');
const {version, platform, arch} = require('node:process');
const {Script} = require('node:vm');

const bytecode = path.join(__dirname, `bytecode-${version}-${platform}-${arch}`);
const hasBytecode = fs.existsSync(bytecode);
const chunks = new Map();

async function evaluate(name) {
	const filename = path.join(__dirname, name);
	const cachedData = hasBytecode ? fs.readFileSync(path.join(bytecode, name)) : undefined;
	const chunk = new Script(fs.readFileSync(filename, 'latin1'), {filename, cachedData}).runInThisContext();
	return chunk(load, require, {filename, dirname: __dirname});
}

async function load(name) {
	if (!name.startsWith('./')) {
		const exported = require(name);
		return {...exported, default: exported};
	}

	if (!chunks.has(name)) {
		chunks.set(name, evaluate(name));
	}

	return chunks.get(name);
}

load('./main.js');

#!/usr/bin/env node
// The command's entry point, copied to `distribution/cli.js`. It runs the bundle's chunks from bytecode that the build
// made, which spares Node's module loader and compiler: most of what starting up would cost. Under another Node than
// the one that built the package, they are compiled as usual.
const {Buffer} = require('node:buffer');
const fs = require('node:fs');
const path = require('node:path');
const {version, platform, arch} = require('node:process');
const {Script} = require('node:vm');

const packFile = path.join(__dirname, `bytecode-${version}-${platform}-${arch}`);
const pack = fs.existsSync(packFile) ? fs.openSync(packFile, 'r') : undefined;
const chunks = new Map();

function readPack(position, length) {
	const bytes = Buffer.allocUnsafe(length);
	fs.readSync(pack, bytes, 0, length, position);
	return bytes;
}

// The pack is the length of its index, the index, then each chunk's code and bytecode.
const indexSize = pack === undefined ? 0 : readPack(0, 4).readUInt32BE();
const index = pack === undefined ? {} : JSON.parse(readPack(4, indexSize));

async function evaluate(name) {
	const filename = path.join(__dirname, name);
	const [offset, codeSize, size] = index[name] ?? [];
	const bytes = size ? readPack(4 + indexSize + offset, size) : fs.readFileSync(filename);
	const chunk = new Script(bytes.toString('latin1', 0, codeSize), {filename, cachedData: size && bytes.subarray(codeSize)}).runInThisContext();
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

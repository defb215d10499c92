// Ends the program with a plain message under too old a Node. It runs before anything else, so it imports nothing:
// an old Node does not know the `node:` names. setup/wrappers/wrapper.sh and package.json name the same version.
/* eslint-disable n/prefer-global/process, unicorn/no-process-exit */

const leastMajor = 20;
const leastMinor = 19;

function requireRecentNode(): void {
	const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
	if (major > leastMajor || (major === leastMajor && minor >= leastMinor)) {
		return;
	}

	const found = `${process.execPath} is ${process.versions.node}`;
	console.error(`git ait: needs Node ${leastMajor}.${leastMinor} or later, but ${found}.`);
	process.exit(1);
}

requireRecentNode();

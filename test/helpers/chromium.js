import process from 'node:process';
import {chromium} from 'playwright-core';
import {findProgram} from './programs.js';

export const chromiumPath = findProgram('chromium');

/** The system's Chromium, headless, with a throw-away HOME and no name that resolves. */
export const launchChromium = async home => chromium.launch({
	executablePath: chromiumPath, env: {HOME: home, PATH: process.env.PATH}, args: ['--host-resolver-rules=MAP * ~NOTFOUND'], timeout: 120_000,
});

import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {chromium} from 'playwright-core';

export const chromiumPath = process.env.PATH.split(path.delimiter).map(folder => path.join(folder, 'chromium')).find(file => fs.existsSync(file));

/** The system's Chromium, headless, with a throw-away HOME and no name that resolves. */
export const launchChromium = async home => chromium.launch({
	executablePath: chromiumPath, env: {HOME: home, PATH: process.env.PATH}, args: ['--host-resolver-rules=MAP * ~NOTFOUND'], timeout: 120_000,
});

import process from 'node:process';
import {dispatch} from './commands/framework/dispatch.js';
import {reportFailure} from './report/output.js';

try {
	process.exitCode = await dispatch(process.argv.slice(2));
} catch (error) {
	process.exitCode = reportFailure(error);
}

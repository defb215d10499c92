import process from 'node:process';
import {reportFailure} from '../report/output.js';
import {dispatch} from './dispatch.js';

try {
	process.exitCode = await dispatch(process.argv.slice(2));
} catch (error) {
	process.exitCode = reportFailure(error);
}

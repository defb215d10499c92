// A module of its own, to be loaded on demand: bundled, a dynamic import of a CommonJS package has no named exports.
import {defaultLoadersSync} from 'cosmiconfig';

export const parseYaml = (file: string, text: string): unknown => defaultLoadersSync['.yaml'](file, text);

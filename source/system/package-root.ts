import path from 'node:path';

/** The folder that holds git-ait's package.json. The bundle lies one folder below it. */
export const packageRoot = () => path.dirname(import.meta.dirname);

// Ava's settings for `npm run test:package`. These tests are slow and need the npm registry, so `npm test` leaves them out.
const config = {
	files: ['test/package/install.js'],
	workerThreads: false,
	timeout: '20m',
};

export default config;

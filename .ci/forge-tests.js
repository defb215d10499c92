// Ava's settings for `npm run test:forges`. These tests need programs from conda-forge, so `npm test` leaves them out.
const config = {
	files: ['test/fleet/forges/*.js', '!test/fleet/forges/_*.js'],
	workerThreads: false,
	serial: true,
	timeout: '10m',
};

export default config;

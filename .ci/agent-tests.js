// Ava's settings for `npm run test:agents`. These tests need the real agents and a network namespace, so `npm test` leaves them out.
const config = {
	files: ['test/agents/real/*.js', '!test/agents/real/_*.js'],
	workerThreads: false,
	// An agent takes a core while it starts, so tests take turns within a file.
	serial: true,
	concurrency: 2,
	timeout: '15m',
};

export default config;

// Made-up secrets, put together here so that no scanner finds one in this repository.
export const filler = length => 'aB3dE6gH9jK2mN5pQ8sT1vW4yZ7'.repeat(60).slice(0, length);

export const githubToken = `ghp_${filler(36)}`;

export const keyLine = edge => `-----${edge} RSA PRIVATE ${'KEY'}-----`;

export const keyBody = Array.from({length: 6}, () => `MII${filler(61)}`).join('\n');

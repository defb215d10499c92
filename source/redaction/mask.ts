/** What stands in a stored text where a secret was. */
export const mask = '[REDACTED]';

/** For a commit's message or a branch's name, where the mask would stay for good. */
export const withoutMasks = (text: string) => text.replaceAll(mask, '…');

// Loading string-width builds Unicode tables, which takes half as long as starting Node.
// Most text is one column a character, so the real package is loaded only for text that is not.
const colours = /\u001B\[[\d;]*m/gu; // eslint-disable-line no-control-regex
// ASCII, and the marks that we draw with: · – … ← to ↓, boxes and blocks, ■ ◆ ○ ● ✓ ✗.
const oneColumnEach = /^[ -~\u00B7\u2013\u2026\u2190-\u2193\u2500-\u259F\u25A0\u25C6\u25CB\u25CF\u2713\u2717]*$/u;

function stringWidth(text, options) {
	const visible = text.replaceAll(colours, '');
	return oneColumnEach.test(visible) ? visible.length : require('string-width').default(text, options);
}

module.exports = stringWidth;

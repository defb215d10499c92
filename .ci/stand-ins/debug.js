// With DEBUG set, secretlint would print the text that it scans, secrets included.
const printNothing = () => {};

export default function createDebug() {
	return printNothing;
}

// Ink would take each frame apart cell by cell and style it again, which in a large window takes several times as long
// as starting Node. A row's cells are final already. So Ink lays out one character for each row, its slot, and the
// rows are filled in afterwards.

/** Room for the slots of a few panes side by side. */
export const slotColumns = 4;

/** Unicode's private use area. */
const firstSlot = 0xE0_00;
const slotCount = 6400;

const texts = new Map<string, string>();
let slotsMade = 0;

export function newSlot(): string {
	const slot = String.fromCodePoint(firstSlot + (slotsMade++ % slotCount));
	return texts.has(slot) ? newSlot() : slot;
}

/** Returns what empties the slot again. */
export function fillSlot(slot: string, text: string): () => void {
	texts.set(slot, text);
	return () => {
		texts.delete(slot);
	};
}

/** The rows of the screen, from a frame that Ink has laid out. */
export const rowsOfFrame = (frame: string) =>
	frame.split('\n').map(row => Array.from(row, slot => texts.get(slot) ?? '').join(''));

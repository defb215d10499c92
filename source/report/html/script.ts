// What the page runs. It is put there as text, so it can use nothing from outside itself.
/* eslint-disable @typescript-eslint/triple-slash-reference -- No import brings the browser's types. */
/// <reference lib="dom" />
/// <reference lib="dom.iterable" />

export function enlivenPage(): void {
	function required<Found>(element: Found | null | undefined): Found {
		if (!element) {
			throw new Error('The page lacks an element that its script needs.');
		}

		return element;
	}

	/** An attempt is found by its own text, and by the title of the intent that it sits under. */
	function searchableText(attempt: HTMLElement): string {
		const intentTitle = required(attempt.parentElement?.firstElementChild);
		return `${intentTitle.textContent} ${attempt.textContent}`.toLowerCase();
	}

	const searchBox = required(document.querySelector<HTMLInputElement>('#search'));
	const matchCount = required(document.querySelector('#found'));
	const themeButton = required(document.querySelector('#theme'));
	const attempts = [...document.querySelectorAll<HTMLDetailsElement>('.attempt')]
		.map(element => ({element, text: searchableText(element)}));

	function applySearch() {
		const words = searchBox.value.toLowerCase().split(/\s+/u).filter(Boolean);
		for (const {element, text} of attempts) {
			element.hidden = !words.every(word => text.includes(word));
			const timelineMark = document.querySelector(`[data-attempt="${element.id}"]`);
			timelineMark?.classList.toggle('faded', element.hidden);
		}

		for (const intent of document.querySelectorAll<HTMLElement>('.intent')) {
			intent.hidden = intent.querySelector('.attempt:not([hidden])') === null;
		}

		const matches = attempts.filter(({element}) => !element.hidden);
		matchCount.textContent = words.length > 0 ? `${matches.length} of ${attempts.length}` : '';
	}

	function openLinkedAttempt() {
		const linked = attempts.find(({element}) => `#${element.id}` === location.hash)?.element;
		if (!linked) {
			return;
		}

		if (linked.hidden) {
			searchBox.value = '';
		}

		applySearch();
		linked.open = true;
		linked.scrollIntoView();
	}

	function toggleTheme() {
		const {dataset} = document.documentElement;
		const isDark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
		dataset.theme = isDark ? 'light' : 'dark';
	}

	searchBox.addEventListener('input', applySearch);
	globalThis.addEventListener('hashchange', openLinkedAttempt);
	themeButton.addEventListener('click', toggleTheme);
	openLinkedAttempt();
}

// What the page runs. It is put there as text, so it can use nothing from outside itself.
/* eslint-disable @typescript-eslint/triple-slash-reference -- No import brings the browser's types. */
/// <reference lib="dom" />
/// <reference lib="dom.iterable" />

export function enlivenPage(): void {
	const search = document.querySelector<HTMLInputElement>('#search')!;
	const attempts = [...document.querySelectorAll<HTMLDetailsElement>('.attempt')].map(element => ({
		element, text: `${element.parentElement!.firstElementChild!.textContent} ${element.textContent}`.toLowerCase(),
	}));

	function filter() {
		const words = search.value.toLowerCase().split(/\s+/u).filter(Boolean);
		for (const {element, text} of attempts) {
			element.hidden = !words.every(word => text.includes(word));
			document.querySelector(`[data-attempt="${element.id}"]`)?.classList.toggle('faded', element.hidden);
		}

		for (const intent of document.querySelectorAll<HTMLElement>('.intent')) {
			intent.hidden = intent.querySelector('.attempt:not([hidden])') === null;
		}

		document.querySelector('#found')!.textContent = words.length > 0 ? `${attempts.filter(({element}) => !element.hidden).length} of ${attempts.length}` : '';
	}

	function reveal() {
		const {element} = attempts.find(attempt => `#${attempt.element.id}` === location.hash) ?? {};
		if (element) {
			search.value = element.hidden ? '' : search.value;
			filter();
			element.open = true;
			element.scrollIntoView();
		}
	}

	search.addEventListener('input', filter);
	globalThis.addEventListener('hashchange', reveal);
	document.querySelector('#theme')!.addEventListener('click', () => {
		const {dataset} = document.documentElement;
		const isDark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
		dataset.theme = isDark ? 'light' : 'dark';
	});
	reveal();
}

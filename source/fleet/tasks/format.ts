// Whether a task file is YAML or Markdown. JSON is read as YAML.

const taskKey = '(?:after|agent|check|done|id|prompt|scope|task)';

const signsOfYaml = [
	/^tasks:\s*(?:$|[#[])/mu,
	/^- +(?:prompt|task): /mu,
	new RegExp(String.raw`^( *)-(?: +| *\n\1 +)${taskKey}:.*\n\1 +\w+:(?:\s|$)`, 'mu'),
	new RegExp(String.raw`^ *- +(?:\{ *"?${taskKey}"?|"${taskKey}"):`, 'mu'),
	/^(?:\s*#.*\n)*\s*(?:-\s+prompt:\s|\{\s*"?\w+"?\s*:|\[\s*["{])/u,
];

/** An example in a code fence says nothing of the text around it. */
const withoutFences = (text: string) =>
	text.split(/^ *(?:```|~~~).*$/mu).filter((_, index) => index % 2 === 0).join('');

export const looksLikeYaml = (text: string) => signsOfYaml.some(sign => sign.test(withoutFences(text)));

/** By the file's extension. Absent if that says nothing, as for stdin. */
export function formatByName(file: string): 'yaml' | 'markdown' | undefined {
	if (/\.(?:ya?ml|json)$/iu.test(file)) {
		return 'yaml';
	}

	return /\.(?:md|markdown|txt)$/iu.test(file) ? 'markdown' : undefined;
}

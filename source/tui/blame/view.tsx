import type {TracedLine} from '../../provenance/blame.js';
import type {Field} from '../../report/attempt-details.js';
import {fit} from '../../report/table.js';
import {shortOid} from '../../report/wording.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import {hintLine} from '../components/footer.js';
import {Pane} from '../components/pane.js';
import {Row} from '../components/row.js';
import {fixed} from '../documents/diff.js';
import {fieldLines} from '../documents/overview.js';
import type {Hint} from '../keys.js';
import {inside} from '../layout.js';
import {span, fitLine, type Line} from '../line.js';
import {blameLayout, type BlameState} from './state.js';

function originLines({commit, attempt, session}: TracedLine, width: number): Line[] {
	const made: Field = ['Commit', commit ? `${shortOid(commit.oid)} ${commit.subject}` : 'This line is not committed yet.'];
	if (attempt) {
		const asked: Field[] = attempt.prompts.length > 0 ? attempt.prompts.map((prompt, index) => [index === 0 ? 'Prompt' : 'Then', prompt.slice(0, 2000)]) : [['Command', quoteCommand(attempt.command)]];
		return fieldLines([['Agent', [attempt.agent, attempt.model].filter(Boolean).join(', ')], ...asked.slice(0, 10), made, ['Author', attempt.author]], width);
	}

	return fieldLines([['Agent', session && `${[session.agent, session.model].filter(Boolean).join(', ')}, as noted by git-ai`], made, ['Author', commit && `${commit.author}, ${commit.time.slice(0, 10)}`]], width);
}

export function BlameView({state}: {readonly state: BlameState}) {
	const {size, file, lines, code, cursor, top, sideways} = state;
	const layout = blameLayout(size);
	const digits = String(lines.at(-1)!.line).length;
	const rows = lines.slice(top, top + inside(layout.code).rows).map(({line, attempt, session, commit}, row) => {
		const who = attempt ?? session;
		const gutter = [
			span((attempt?.shortId ?? (session ? 'git-ai' : shortOid(commit?.oid ?? ''))).padEnd(9), who ? 'yellow' : 'dim'),
			...fitLine([span(who?.agent ?? commit?.author ?? 'Uncommitted', who ? 'blue' : 'dim')], 11),
			span(` ${String(line).padStart(digits)} `, 'dim'),
		];
		return [...gutter.map(part => fixed(top + row === cursor ? span(part.text, 'inverse', 'bold') : part)), fixed(span(' ')), ...code(top + row)];
	});
	const current = lines[cursor]!;
	const {attempt} = current;
	const title = attempt ? [span(attempt.shortId, 'yellow'), span(` ${fit(attempt.intent.title, size.columns)}`, 'bold')] : [span(current.session ? 'An agent wrote this line' : 'No recorded attempt wrote this line', 'dim')];
	const hints: Hint[] = [['↑↓', 'line'], ...(attempt ? [['enter', 'open its attempt'] satisfies Hint] : []), ['n/N', 'next by an agent'], ['q', 'quit']];
	return (
		<>
			<Pane isFocused size={layout.code} title={[span(file, 'bold')]} lines={rows} top={top} total={lines.length} sideways={sideways} position={`${cursor + 1} of ${lines.length}`}/>
			<Pane isFocused={false} size={layout.origin} title={title} lines={originLines(current, inside(layout.origin).columns)} top={0} total={0}/>
			<Row line={hintLine(hints, size.columns)} width={size.columns}/>
		</>
	);
}

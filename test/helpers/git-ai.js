// Notes in git-ai's format.
export const gitAiSession = (tool, model = 'some-model') => ({agent_id: {tool, id: `${tool}-1`, model}, human_author: 'Tester <tester@example.com>'});

export const gitAiNote = (rows, fields) => [...rows, '---', JSON.stringify({
	schema_version: 'authorship/3.0.0', base_commit_sha: '', prompts: {}, ...fields,
}, undefined, 2)].join('\n');

export const addGitAiNote = async (repo, input, commit = 'HEAD') => repo.must('git', ['notes', '--ref=ai', 'add', '--force', '--file=-', commit], {input});

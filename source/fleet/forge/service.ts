// What we ask of a forge, in words that fit all three. A merge request counts as a pull request.
import type {Forge} from './forge.js';

/** `id` is what the forge knows them by. `isOwner` if it says that the repository is theirs. */
export type Person = {name: string; id: string; isOwner?: boolean};

export type Comment = {author: Person; text: string};

export type PostedComment = Comment & {id: number};

/** Without a `path`, it is about the whole pull request. */
export type ReviewComment = Comment & {path?: string; line?: number};

export type Issue = {title: string; body: string; url: string | undefined};

export type Pull = {
	number: number;
	title: string;
	body: string;
	url: string;
	isOpen: boolean;
	isDraft: boolean;
	/** `slug` is absent if the repository that it came from is gone, or hidden. */
	head: {commit: string; branch: string; slug: string | undefined};
	base: string;
};

/** The latest that one reviewer has said. */
export type Verdict = Comment & {verdict: 'approved' | 'changes-requested'};

export type ForgeCheck = {name: string; state: 'passed' | 'failed' | 'pending'; details: string; url: string};

export type NewPull = {base: string; branch: string; title: string; body: string; isDraft: boolean};

export type Service = {
	defaultBranch: () => Promise<string>;
	/** Nothing for a token that is nobody's, as in CI. */
	userName: () => Promise<string | undefined>;
	canWrite: (slug: string, person: Person) => Promise<boolean>;
	issue: (slug: string, number: number) => Promise<Issue>;
	issueComments: (slug: string, number: number) => Promise<Comment[]>;
	pull: (number: number) => Promise<Pull>;
	openPulls: () => Promise<Array<{number: number; url: string; head: string}>>;
	/** Resolves with its address. */
	createPull: (pull: NewPull) => Promise<string>;
	verdicts: (number: number) => Promise<Verdict[]>;
	unresolvedComments: (number: number) => Promise<ReviewComment[]>;
	checks: (commit: string) => Promise<ForgeCheck[]>;
	pullComments: (number: number) => Promise<PostedComment[]>;
	/** With `id`, it replaces that comment's text. */
	postComment: (number: number, text: string, id?: number) => Promise<void>;
};

export type Connected = {forge: Forge; service: Service};

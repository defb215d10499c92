/* eslint-disable ava/no-ignored-test-files -- It declares tests for the files that import it. */
import {createRequire} from 'node:module';
import process from 'node:process';
import test from 'ava';

function loads() {
	try {
		createRequire(import.meta.url)('nodegit');
		return true;
	} catch {
		return false;
	}
}

function missing(title) {
	test(title, t => {
		t.fail('AIT_REQUIRE_NODEGIT is set, and nodegit does not load.');
	});
}

const withoutNodegit = process.env.AIT_REQUIRE_NODEGIT === '1' ? missing : test.skip;

/** Declares a test that needs nodegit. Where that did not build, it is skipped, or fails with AIT_REQUIRE_NODEGIT=1. */
export const nodegitTest = loads() ? test : withoutNodegit;

/** Each read engine, with the function that declares its tests. */
export const engines = [['git', test], ['nodegit', nodegitTest]];

// A hook that the user had before `git ait init`. It prints its name, arguments and input, and exits with 7.
import fs from 'node:fs';

export const hook = '.git/hooks/post-rewrite';
export const report = 'echo "${0##*/} $#:$*"; cat; exit 7\n'; // eslint-disable-line no-template-curly-in-string
export const perl = 'use File::Basename; print basename($0), " ", scalar(@ARGV), ":@ARGV\\n", <STDIN>; exit 7;\n';
export const writes = (text, mode = 0o755) => repo => fs.chmodSync(repo.write({[hook]: text}).path(hook), mode);
export const links = (target, file) => repo => fs.symlinkSync(target, repo.script(file, report).path(hook));

// The real profiler keeps a mark for every rule on every scan, in a list that it searches, and never frees them.
export const secretLintProfiler = {mark() {}};

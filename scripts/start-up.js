/**
 * What an ordinary `analyze` loads. esbuild makes a chunk for each set of modules that the same entry points reach, and
 * Node spends over a millisecond on each chunk. Imported by every module, this file keeps all of these in one.
 */

import '../src/cli/commands/analyze.js';
import '../src/syntax/fp/index.js';
import '../src/syntax/fpcore/index.js';

import { expect } from 'vitest';
import { analyze, check } from '../../src/index.js';

/** The result for the last function of a source. Where it has a bound, the kernel must accept that very bound. */
export async function certified(source, options = {}) {
  const { results, files } = await analyze(source, { language: 'fp', certificates: true, ...options });
  const result = results.findLast(({ status }) => status !== 'skipped');
  if (result.status === 'bounded') {
    const verdict = await check(files.get(result.certificate));
    expect(verdict).toMatchObject({ valid: true, absoluteError: result.absoluteError });
  }
  return {
    ...result,
    bound: Number(result.absoluteError ?? Number.NaN),
    codes: result.diagnostics.map(({ code }) => code),
  };
}

export const times = (length, each) => Array.from({ length }, (_, i) => each(i));

import { describe, expect, it } from 'vitest';
import * as fp from '../../src/fp754/index.js';
import { corpus, readTable } from '../support/corpus.js';

const OPERATIONS = {
  add: fp.add,
  sub: fp.subtract,
  mul: fp.multiply,
  div: fp.divide,
  fma: fp.fusedMultiplyAdd,
  rem: fp.remainder,
  sqrt: fp.squareRoot,
};

/** Any NaN matches any NaN, provided that it is quiet. */
const describeOutcome = (value, flags) => `${fp.floatToString(value)} ${[...flags].sort()}`;

function mismatches(rows, read, tininess) {
  return rows.flatMap((row) => {
    const format = fp.formatNamed(row.format);
    const operands = row.operands.split(' ').map((text) => read(text, format));
    const { value, flags } = OPERATIONS[row.op](...operands, { format, mode: row.rounding, tininess });
    const wanted = row.flags === '-' ? [] : row.flags.replace('divisionByZero', 'division-by-zero').split(',');
    const isOpen = row.op === 'fma' && operands[2].kind === 'nan' && !operands.some((x) => x.signalling);
    const got = describeOutcome(value, isOpen ? wanted : flags);
    return got === describeOutcome(read(row.result, format), wanted) ? [] : [{ ...row, got }];
  });
}

describe.skipIf(!corpus)('reference vectors', () => {
  it('matches Berkeley TestFloat in the binary formats', () => {
    const rows = readTable('vectors', 'binary.tsv');
    expect(rows.length).toBeGreaterThan(17_000);
    expect(mismatches(rows, (hex, format) => fp.fromBits(BigInt(`0x${hex}`), format), 'afterRounding')).toEqual([]);
  });

  it('matches libmpdec in the decimal formats', () => {
    const rows = readTable('vectors', 'decimal.tsv');
    expect(rows.length).toBeGreaterThan(4000);
    expect(mismatches(rows, fp.parseFloatExactly, 'beforeRounding')).toEqual([]);
  });
});

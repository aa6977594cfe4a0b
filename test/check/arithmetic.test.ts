import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as directedModule from '../../src/check/kernel/directed.js';
import * as intervalModule from '../../src/check/kernel/interval.js';
import { Rational } from '../../src/fp754/rational.js';
import { doubleAbove, doubleBelow, exponentOf } from '../../src/fp754/round.js';

const directed = { ...directedModule };
const intervals = { ...intervalModule };
const exact = Rational.fromDouble;
const same = (x, y) => x === y;

/** Any double, short ones in any binade (whose results are often exact), and the ends of the format. */
const doubles = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.double({ noNaN: true, min: 1, max: 4 }),
  fc.tuple(fc.integer({ min: -99, max: 99 }), fc.integer({ min: -1074, max: 1016 })).map(([m, e]) => m * 2 ** e),
  fc.constantFrom(0, 1, -1, 3, 0.1, Number.MIN_VALUE, Number.MAX_VALUE, -Number.MAX_VALUE, 2 ** -1022, 2 ** 400),
);
const holds = (arbitraries, predicate) => fc.assert(fc.property(...arbitraries, predicate), { seed: 1, numRuns: 4000 });

describe('directed rounding', () => {
  it.each(['add', 'mul', 'div'])('%s gives the nearest double on each side', (name) => {
    holds([doubles, doubles], (x, y) => {
      fc.pre(name !== 'div' || y > 0);
      const result = exact(x)[name](exact(y));
      return (
        same(directed[`${name}Down`](x, y), doubleBelow(result)) &&
        same(directed[`${name}Up`](x, y), doubleAbove(result))
      );
    });
  });

  it('brackets a square root between neighbours, or finds it exactly', () => {
    holds([doubles.map(Math.abs)], (x) => {
      const [lo, hi] = [directed.sqrtDown(x), directed.sqrtUp(x)];
      const [under, over] = [lo, hi].map((root) => exact(root).mul(exact(root)).compare(exact(x)));
      return lo === hi ? under === 0 : under < 0 && over > 0 && directed.nextUp(lo) === hi;
    });
  });

  it('finds the binade', () => {
    holds([doubles], (x) => x === 0 || directed.binade(x) === exponentOf(exact(x), 2));
  });
});

describe('intervals', () => {
  /** An interval, perhaps unbounded, and a member of it. */
  const members = fc.tuple(doubles, doubles, doubles, fc.nat(7)).map(([p, q, r, open]) => {
    const [lo, member, hi] = [p, q, r].sort((x, y) => x - y);
    return { x: intervals.interval(open === 0 ? -Infinity : lo, open === 1 ? Infinity : hi), member: exact(member) };
  });
  const inside = (x, value) => x.lo <= doubleBelow(value) && doubleAbove(value) <= x.hi;

  it.each(['add', 'sub', 'mul', 'div'])('%s contains the results of its members', (name) => {
    holds([members, members], (a, b) => {
      fc.pre(name !== 'div' || b.member.sign !== 0);
      return inside(intervals[name](a.x, b.x), a.member[name](b.member));
    });
  });

  it('squares to a non-negative interval', () => {
    holds([members], ({ x, member }) => intervals.square(x).lo >= 0 && inside(intervals.square(x), member.mul(member)));
  });

  it('takes zero times an unbounded interval to be zero', () => {
    expect(intervals.isZero(intervals.mul(intervals.ZERO, intervals.ENTIRE))).toBe(true);
  });
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as fp from '../../src/fp754/index.js';
import { bitLength } from '../../src/fp754/rational.js';
import { check, float, q, show, tinyDecimal } from './support.js';

const double = { format: fp.binary64, mode: 'nearestEven' };
const single = { format: fp.binary32, mode: 'nearestEven' };
const anyDouble = fc.oneof(
  fc.double(),
  fc.double({ min: -4, max: 4 }),
  fc.integer({ min: -9, max: 9 }).map((n) => n / 2),
);
const text = (x) => fp.floatToString(fp.fromNumber(x));

describe('against this machine', () => {
  it.each([
    ['add', fp.add, (x, y) => x + y],
    ['subtract', fp.subtract, (x, y) => x - y],
    ['multiply', fp.multiply, (x, y) => x * y],
    ['divide', fp.divide, (x, y) => x / y],
    ['fmod', fp.fmod, (x, y) => x % y],
  ])('%s', (_, operation, native) => {
    check(
      fc.property(
        anyDouble,
        anyDouble,
        (x, y) => fp.floatToString(operation(fp.fromNumber(x), fp.fromNumber(y), double).value) === text(native(x, y)),
      ),
    );
  });

  it('compares', () => {
    check(
      fc.property(anyDouble, anyDouble, (x, y) => {
        const relation = x < y ? 'less' : x > y ? 'greater' : x === y ? 'equal' : 'unordered';
        return fp.compare(fp.fromNumber(x), fp.fromNumber(y)).value === relation;
      }),
    );
  });

  it('converts, and rounds to a whole number', () => {
    check(
      fc.property(anyDouble, (x) => {
        expect(fp.floatToString(fp.convert(fp.fromNumber(x), single).value)).toBe(text(Math.fround(x)));
        for (const [mode, native] of [
          ['toNegative', Math.floor],
          ['toPositive', Math.ceil],
          ['toZero', Math.trunc],
        ]) {
          expect(fp.floatToString(fp.roundToIntegral(fp.fromNumber(x), { ...double, mode }).value)).toBe(
            text(native(x)),
          );
        }
      }),
    );
  });

  it('has the same bit patterns and the same shortest decimals', () => {
    check(
      fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (x) => {
        const [pattern] = new BigUint64Array(Float64Array.of(x).buffer);
        expect(fp.toBits(fp.fromNumber(x), fp.binary64)).toBe(pattern);
        expect(fp.fromBits(pattern, fp.binary64)).toEqual(fp.fromNumber(x));
        expect(q(fp.floatToShortest(fp.fromNumber(x), fp.binary64))).toEqual(q(x));
        expect(fp.toDouble(q(x))).toBe(x + 0);
      }),
      100,
    );
  });

  it('counts the bits of a whole number', () => {
    const nearPower = fc.tuple(fc.bigInt(1n, 1100n), fc.bigInt(-1n, 1n)).map(([k, step]) => (1n << k) + step);
    check(fc.property(fc.oneof(nearPower, fc.bigInt({ min: 1n })), (n) => bitLength(-n) === n.toString(2).length));
  });
});

describe('exceptions', () => {
  // The least normal of this format is 0.1, and its subnormals are 0.01 apart.
  const tiny = (x, options) => show(fp.round(q(x), { format: tinyDecimal, mode: 'nearestEven', ...options }));

  it('detects tininess before or after rounding', () => {
    expect(tiny('0.0996', { tininess: 'beforeRounding' })).toBe('0.1 underflow inexact');
    expect(tiny('0.0996', { tininess: 'afterRounding' })).toBe('0.1 inexact');
    expect(tiny('0.0994', { tininess: 'afterRounding' })).toBe('0.1 underflow inexact');
  });

  it('detects loss of accuracy as inexactness or as denormalization', () => {
    expect(tiny('0.0501', { loss: 'inexact' })).toBe('0.05 underflow inexact');
    expect(tiny('0.0501', { loss: 'denormalization' })).toBe('0.05 inexact');
    expect(tiny('0.051', { loss: 'denormalization' })).toBe('0.05 underflow inexact');
    expect(tiny('0.05')).toBe('0.05');
  });

  it('scales trapped results by the bias adjustments of IEEE 754', () => {
    expect([fp.binary32, fp.binary64, fp.binary80].map(fp.biasAdjustment)).toEqual([192, 1536, 24576]);
    const trapping = { ...single, traps: ['overflow', 'underflow'] };
    expect(show(fp.multiply(float('0x1p100'), float('-0x3p100'), trapping))).toBe('-768 overflow');
    expect(show(fp.divide(float('0x1p-100'), float('0x3p92'), trapping))).toBe('0x1.555556p-2 underflow inexact');
    expect(show(fp.multiply(float('0x1p-100'), float('0x1p-30'), trapping))).toBe('4611686018427387904 underflow');
    expect(show(fp.convert(float('1e300'), trapping))).toBe('Infinity overflow inexact');
  });

  it('signals on NaNs as each operation should', () => {
    expect(fp.compare(fp.QUIET_NAN, float(1))).toEqual({ value: 'unordered', flags: [] });
    expect(fp.compare(fp.QUIET_NAN, float(1), 'signalling').flags).toEqual(['invalid']);
    expect(fp.compare(fp.SIGNALLING_NAN, float(1)).flags).toEqual(['invalid']);
    expect(show(fp.convert(fp.SIGNALLING_NAN, single))).toBe('NaN invalid');
    expect(fp.add(float(1), { ...fp.QUIET_NAN, payload: 7n }, single).value.payload).toBe(7n);
    expect(show(fp.minimum(fp.QUIET_NAN, float(1), single))).toBe('1');
    expect(show(fp.maximum(fp.SIGNALLING_NAN, float(1), single))).toBe('NaN invalid');
    expect([fp.minimum, fp.maximum].map((f) => show(f(float('-0'), float(0), single)))).toEqual(['-0', '0']);
  });

  it('signals on conversion to a whole number', () => {
    expect(fp.toInteger(float('-2.5'), 'nearestEven')).toEqual({ value: -2n, flags: ['inexact'] });
    expect(fp.toInteger(fp.infinity(), 'toZero')).toEqual({ value: undefined, flags: ['invalid'] });
    expect(show(fp.roundToIntegral(float('-0.25'), single))).toBe('-0 inexact');
  });
});

describe('formats', () => {
  it('checks the constraints of IEEE 854', () => {
    const unmet = (format) => fp.unmetConstraints(format).map(({ required }) => (required ? 'shall' : 'should'));
    expect([fp.binary32, fp.binary64, fp.binary80, fp.binary128].flatMap(unmet)).toEqual([]);
    expect(unmet(fp.binary16)).toEqual(['shall', 'should', 'shall']);
    expect(unmet(fp.bfloat16)).toEqual(['shall']);
    expect(unmet(fp.decimal64)).toEqual(['should']);
  });

  it('finds a format by name', () => {
    expect(fp.formatNamed('decimal64')).toBe(fp.decimal64);
    expect(fp.formatNamed('(float 8 32)')).toEqual({ ...fp.binary32, name: '(float 8 32)' });
    for (const name of ['constructor', '(float 1 8)', '(float 8 9)', '(float 99 200)'])
      expect(fp.formatNamed(name)).toBeUndefined();
  });

  it('keeps every pattern of a small format', () => {
    const format = fp.binaryFormat(4, 9);
    for (let pattern = 0n; pattern < 512n; pattern++)
      expect(fp.toBits(fp.fromBits(pattern, format), format)).toBe(pattern);
  });

  it("stores the leading bit in x87's format", () => {
    expect(fp.toBits(float(-1), fp.binary80)).toBe(0xbfff_8000_0000_0000_0000n);
    expect(fp.toBits(fp.infinity(), fp.binary80)).toBe(0x7fff_8000_0000_0000_0000n);
    expect(fp.fromBits(1n, fp.binary80)).toEqual(float('0x1p-16445'));
    expect(fp.classify(fp.fromBits(0x3fff_4000_0000_0000_0000n, fp.binary80), fp.binary80)).toBe('signallingNaN');
  });

  it('refuses what has no pattern', () => {
    expect(() => fp.toBits(float('0.1'), fp.binary64)).toThrow('not a value of binary64');
    expect(() => fp.toBits(float(1), fp.decimal64)).toThrow('no binary interchange encoding');
    expect(() => fp.fromBits(1n << 16n, fp.binary16)).toThrow('has 16 bits');
  });
});

describe('text', () => {
  it('reads back what it writes exactly', () => {
    const den = fc.oneof(
      fc.bigInt(1n, 999n),
      fc.bigInt(0n, 300n).map((k) => 2n ** k),
      fc.bigInt(0n, 40n).map((k) => 10n ** k),
    );
    check(
      fc.property(fc.bigInt(), den, (num, d) =>
        q(fp.toExactString(fp.Rational.of(num, d))).equals(fp.Rational.of(num, d)),
      ),
    );
  });

  it('rounds decimals in the direction asked', () => {
    expect(fp.ROUNDING_MODES.map((mode) => fp.toDecimal(q('-0.0000125'), 2, mode))).toEqual([
      '-1.2e-5',
      '-1.3e-5',
      '-1.2e-5',
      '-1.3e-5',
      '-1.2e-5',
    ]);
    expect(['9.996', '0.0125', '131072', '1.5e20', '0'].map((x) => fp.toDecimal(q(x), 3))).toEqual([
      '10',
      '0.0125',
      '131000',
      '1.5e20',
      '0',
    ]);
  });

  it('rounds a string once', () => {
    expect(fp.floatToHex(fp.floatFromString('0x1.000001000000001p0', single).value)).toBe('0x1.000002p0');
    expect(show(fp.floatFromString('-1e-60', single))).toBe('-0 underflow inexact');
    expect(fp.floatToDecimal(fp.floatFromString('0.1', single).value, 12)).toBe('0.10000000149');
    expect(['-inf', 'sNaN', '-0'].map((x) => show(fp.floatFromString(x, single)))).toEqual(['-Infinity', 'sNaN', '-0']);
  });

  it('refuses what is not a number, and what is too long', () => {
    for (const bad of ['', '.', '1e', '--1', '1/0', '1/', '0x', '1 ', '1_000', 'e5']) expect(q(bad)).toBeUndefined();
    expect(() => q('1e999999999')).toThrow(RangeError);
    expect(() => q('1'.repeat(30_000))).toThrow(RangeError);
    expect(() => fp.floatFromString('one', single)).toThrow(SyntaxError);
  });
});

import { expect, it } from 'vitest';
import { checkCertificate } from '../../src/check/index.js';
import { makeCertificate } from '../../src/emit/certificate.js';
import { Rational } from '../../src/fp754/rational.js';
import { unfold } from '../../src/semantics/unfold/index.js';
import { readFp } from '../../src/syntax/fp/index.js';
import { certify, DEFAULTS } from './support.js';

/** What the kernel proves from one leaf, with no search. */
function proved(source, symbols = 0) {
  const program = readFp(source);
  const graph = unfold(program, program.functions[0], DEFAULTS);
  const bounds = [{ measure: 'absolute', each: [0], proof: { kind: 'leaf', symbols, bernstein: false } }];
  return makeCertificate({ graph, bounds, functionName: 'f', file: '', language: 'fp', settings: DEFAULTS }).bounds[0]
    .value;
}

// In each, some input has that error or comes within a part in a million of it.
it.each([
  ['a power of two counts with the binade below', 'f(x in [1, 3]) = x + 1', 2 ** -52],
  ['the next value does not', 'f(x in [1, 3.001]) = x + 1', 2 ** -51],
  ['a directed rounding costs a whole ulp', 'rounding toPositive\nf(x in [0, 1]) = x + 1', 2 ** -52],
  ['a difference of near values is exact', 'f(x in [1, 2], y in [1, 2]) = x - y', 0],
  ['not if an operand is wider', 'format binary32\nf(x: binary64 in [1, 2], y in [1, 2]) = x - y', 2 ** -25],
  ['halving is exact', 'format binary32\nf(x in [1, 9]) = x / 2', 0],
  ['not among the subnormals', 'format binary32\nf(x in [0, 9]) = x / 2', 2 ** -150],
  ['nor in decimal', 'format decimal32\nf(x in [2, 9]) = x / 2', 5e-7],
  ['where a tenth is', 'format decimal32\nf(x in [2, 9]) = x * 0.1', 0],
  ['a sum errs by no more than its smaller term', 'f(x in [1, 2], y in [0, 0x1p-60]) = x + y', 2 ** -60],
  ['a library function has the ulp above at a power of two', 'f(x in [-1, 0]) = exp(x)', 2 ** -52],
  ['a scaling is exact', 'f(x in [1, 9], k: int in [-900, 900]) = ldexp(x, k)', 0],
  ['even from the subnormals', 'f(x in [0, 0x1p-1060]) = ldexp(x, 2000)', 0],
  ['but not into them', 'format binary32\nf(x in [1, 9]) = ldexp(x, -140)', 2 ** -150],
  ['the runs agree on the exponent of an input', 'f(x in [0x1p-1074, 1e300]) = logb(x)', 0],
  ['not on that of a rounded sum', 'f(x in [0.5, 1]) = logb(x + 1)', 1],
  ['a significand is a whole number', 'f(x in [2, 3.9]) = floor(ldexp(x, 52 - logb(x))) - 0x1p52', 0],
  ['errors cancel along two routes', 'f(x in [1, 2]) = let t = x + 0.1 in t - t', 0],
  ['a test can flip', 'f(x in [0, 1]) = if x + 1 < 2 then 0 else 100', 100],
  ['not a test of an exact difference', 'f(x in [0, 1], y in [0, 1]) = if x - y < 0 then 0 else 100', 0],
  ['a Boolean may come from a branch', 'f(x in [0, 1]) = if x == 0 or 1 / (x + 1) < 2 then 1 else 0', 0],
  ['a constant bounds a precondition', 'f(x in [0, 4], y in [0, 0]) requires x + y >= pi = x - 3', 0],
])('%s', (_, source, error) => {
  expect(proved(source)).toBeGreaterThanOrEqual(error);
  expect(proved(source)).toBeLessThanOrEqual(error * (1 + 1e-9));
});

it('takes the two sides of a guard in turn', () => {
  expect(proved('f(x in [-1, 1]) = if abs(x) > 0.125 then 1 / x else 0')).toBe(2 ** -51);
});

it('needs affine forms to see that branches meet', () => {
  const source = 'f(x in [0, 1], y in [0, 1]) = if x * 0.3 < y then y + x else x * 1.3';
  expect(proved(source)).toBeGreaterThan(0.1);
  expect(proved(source, 16)).toBeLessThan(1e-14);
});

it.each([
  ['format binary32\nf(x in [1, 0x1p127]) = x * 2', /overflow/],
  ['f(x in [1, 2]) = x + 1e999', /overflow/],
  ['format binary128\nf(x in [1, 1e400]) = x * 3', /overflow/],
  ['f(x in [0, 1]) = 1 / x', /undefined operation in the real run/],
  ['f(x in [0, 1]) = x + sqrt(0.3 - (0.1 + 0.2))', /undefined operation in the float run/],
  ['f(x in [-1, 1]) = (if x > 0 then x else 0) + sqrt(x)', /undefined operation/],
  ['f(x in [0, 1]) = logb(x)', /undefined operation/],
  ['f(x in [1, 2], k in [0, 1024]) = ldexp(x, k)', /overflow/],
  ['f(x in [1, 2]) = tan(x)', /undefined operation/],
  ['f(x in [1, 2]) = let t = x in while t < 300 do t = t + 1 in t', /a loop that goes on/],
])('proves nothing of %j', (source, reason) => {
  expect(() => proved(source)).toThrow(reason);
});

it('keeps the cancellation that the search saw, on a sliver where a cosine is within an ulp of 1', () => {
  const { request } = certify(
    'f(a in [6378135, 6378137], p in [0, 0x1p-31]) = let c = cos(p) in a / sqrt(c * c + sin(p) * sin(p)) * c',
  );
  const { bytes, isRaised } = makeCertificate(request);
  expect(isRaised).toBe(false);
  expect(checkCertificate(bytes).valid).toBe(true);
});

it('skips the gap between two doubles only for an input that is a double', () => {
  const leaf = { kind: 'leaf', symbols: 0, bernstein: false };
  const exact = Rational.ONE.add(Rational.power(2, -53));
  const proof = { kind: 'split', node: 0, at: 1, exact, below: leaf, above: leaf };
  const boundFor = (inputs) => {
    const { request } = certify('f(x in [1, 1 + 2^-52]) = x', { settings: { inputs } });
    return makeCertificate({ ...request, bounds: [{ ...request.bounds[0], each: [0], proof }] }).bounds[0].value;
  };
  expect(boundFor('exact')).toBe(0);
  expect(boundFor('rounded')).toBeGreaterThanOrEqual(2 ** -53);
});

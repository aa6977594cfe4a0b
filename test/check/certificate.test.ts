import { describe, expect, it } from 'vitest';
import { checkCertificate } from '../../src/check/index.js';
import { CertificateError, describesSource, makeCertificate } from '../../src/emit/certificate.js';
import { describeCertificate, showCertificate } from '../../src/emit/show/index.js';
import { binary16, binary32 } from '../../src/fp754/format.js';
import { Rational } from '../../src/fp754/rational.js';
import { readFp } from '../../src/syntax/fp/index.js';
import { readFpcore } from '../../src/syntax/fpcore/index.js';
import { certify, forge } from './support.js';

const ROOT = `root(a in [1, 2], b in [3, 4]) requires b * b - 4 * a >= 2
  = if b > 3.5 then sqrt(b * b - 4 * a) / a else 0.1 * exp(b)`;

const range = (lo, hi) => ({ lo: Rational.of(lo), hi: Rational.of(hi) });

describe('a certificate', () => {
  it('claims the bound as a report prints it', () => {
    expect(checkCertificate(certify('f(x in [1, 2]) = x + 1', { memo: 'note' }).bytes)).toMatchObject({
      ...{ valid: true, functionName: 'f', language: 'fp', memo: 'note', overrides: [] },
      claims: [{ measure: 'absolute', bound: '2.22045e-16', each: ['2.22045e-16'], assumeStability: false }],
    });
  });

  it('holds a claim for each measure, and a bound for each result', () => {
    const budgets = [{ measure: 'ulps', limit: Rational.of(9n) }];
    const { bytes } = certify('f(x in [1, 1.5]) = (x + 1, x + 7)', { search: { relative: true, budgets } });
    const [absolute, relative, ulps] = checkCertificate(bytes).claims;
    expect(absolute).toMatchObject({ bound: '8.88179e-16', each: ['2.22045e-16', '8.88179e-16'] });
    expect(relative).toMatchObject({ measure: 'relative', bound: '1.11023e-16' });
    expect(ulps).toMatchObject({ measure: 'ulps', bound: '0.5' });
  });

  it('has the same bytes from run to run and from folder to folder', () => {
    const [first, second] = ['/home/a/root.fp', 'C:\\b\\root.fp'].map((file) => certify(ROOT, { file }).bytes);
    expect(first).toEqual(second);
    expect(checkCertificate(first).file).toBe('root.fp');
  });

  it('is raised to what the kernel proves, or not written', () => {
    const { request } = certify('f(x in [1, 2]) = x + 1');
    const low = makeCertificate({ ...request, bounds: [{ ...request.bounds[0], value: 1e-16, each: [1e-16] }] });
    expect(low.bounds[0]).toMatchObject({ value: 2 ** -52, each: [2 ** -52] });
    expect(checkCertificate(low.bytes).claims[0].bound).toBe('2.22045e-16');
    const { graph } = certify('f(x in [-1, 1]) = 1 / x').analysis;
    expect(() => makeCertificate({ ...request, graph })).toThrow(CertificateError);
  });

  it('is true of stable runs only if it says so', () => {
    const { bytes } = certify('f(x in [0, 1]) = if x + 1 < 2 then 0 else 100', { search: { assumeStability: true } });
    expect(checkCertificate(bytes).claims).toMatchObject([{ bound: '0', assumeStability: true }]);
    const general = forge(bytes, ({ claims }) => {
      claims[0].kind.value.assumeStability = false;
    });
    expect(checkCertificate(general).reason).toMatch(/gives 100 for the absolute error, not 0/);
  });

  it('stays small however long a loop is', () => {
    const filter = (steps) => `f(u[${steps}] in [-1, 1]) = let y = 0, z = 0 in
      for i in 0..${steps} do (y, z) = (0.5 * y - 0.1 * z + u[i], y) in y`;
    const { bytes, analysis } = certify(filter(2000), { search: { method: 'interval', maxBoxes: 1 } });
    expect(analysis.graph.size).toBeGreaterThan(9000);
    expect(bytes.length).toBeLessThan(1000);
    expect(describeCertificate(bytes).inputs).toEqual(['u[0] ... u[1999] in [-1, 1], in binary64']);
  });

  it('is checked without recursion on nested conditionals', () => {
    const source =
      'f(n: int in [0, 9]) = g(n, 6000)\ng(n, k) = if k == 0 then n else if n * n < 0 then 0 else g(n, k - 1)';
    expect(checkCertificate(certify(source, { name: 'f' }).bytes).claims[0].bound).toBe('0');
  });

  it('proves that lat_zone has no error', () => {
    const source = `format binary32
      lat_zone(lat0: int in [0, 131072], lat1: int in [0, 131072]) = floor((59 * lat0 - 60 * lat1) / 131072 + 0.5)`;
    expect(checkCertificate(certify(source).bytes).claims[0].bound).toBe('0');
  });
});

describe('assumptions', () => {
  it('are those of the graph', () => {
    const libmUlps = { all: Rational.of(1n, 2n), each: new Map([['sin', Rational.of(3n)]]) };
    const settings = { inputs: 'rounded', libmUlps, contraction: true, mode: 'toZero' };
    const { bytes } = certify('f(x in [1, 2]) = binary32(sin(x)) * exp(x) + x', { settings });
    expect(checkCertificate(bytes).assumptions).toEqual({
      ...{ format: 'binary64, binary32', rounding: 'toZero', inputs: 'rounded' },
      ...{ libmUlps: 'sin=3, exp=0.5', contraction: true },
    });
  });

  it('do not follow what the writer says of them', () => {
    const source = 'f(x in [1, 2]) = exp(x)';
    const lying = forge(certify(source).bytes, ({ origin }) =>
      Object.assign(origin, { roundedInputs: true, libmUlps: '4' }),
    );
    expect(checkCertificate(lying).assumptions).toMatchObject({ inputs: 'exact', libmUlps: '1' });
    expect(describesSource(lying, readFp(source))).toMatch(/stale/);
  });

  it('include the flags that overrode the source', () => {
    const source = 'f(x in [1, 2]) = x * x';
    const { bytes } = certify(source, { settings: { format: binary16, ranges: new Map([['x', range(3n, 4n)]]) } });
    expect(checkCertificate(bytes).overrides).toEqual(['format binary16', 'x in [3, 4]']);
    expect(describesSource(bytes, readFp(source))).toBeUndefined();
  });
});

describe('comparing with the source', () => {
  const { bytes } = certify(ROOT);

  it('allows new comments, layout and other functions', () => {
    expect(
      describesSource(bytes, readFp(`# Roots.\n\ng(x) = x + 7\n${ROOT.replaceAll(' * ', '*')} # done`)),
    ).toBeUndefined();
  });

  it.each([
    ['[3, 4]', '[3, 5]', /inputs or their ranges/],
    ['[3, 4]', '[3, 4)', /inputs or their ranges/],
    ['[1, 2]', '[1, 2] +- 1e-9', /inputs or their ranges/],
    ['>= 2', '>= 1', /constants/],
    ['0.1', '0.10000000000000000001', /constants/],
    ['b > 3.5', 'b >= 3.5', /operations/],
    ['/ a', '* a', /operations/],
    ['root(', 'format binary32\nroot(', /formats or roundings/],
    ['root(', 'other(', /no function named root/],
    ['a in [1, 2]', 'a', /stale/],
  ])('notices %s becoming %s', (before, after, reason) => {
    expect(describesSource(bytes, readFp(ROOT.replace(before, after)))).toMatch(reason);
  });

  it('unfolds a loop as far as the analysis did', () => {
    const source = 'f(x in [1, 2]) = let t = x in while t < 300 do t = 2 * t in t';
    const certificate = certify(source, { settings: { format: binary32 } }).bytes;
    expect([...checkCertificate(certificate).fuel.values()][0]).toBeGreaterThan(8);
    expect(describesSource(certificate, readFp(source))).toBeUndefined();
  });

  it('accepts any of several functions with the name', () => {
    const core = (body) => `(FPCore (x) :name "f" :pre (<= 1 x 2) ${body})`;
    const certificate = certify(readFpcore(core('(* x x)'))).bytes;
    expect(describesSource(certificate, readFpcore(core('x') + core('(* x x)') + core('(- x)')))).toBeUndefined();
  });
});

describe('show', () => {
  it('prints the claim, the assumptions, the program and the shape of the proof', async () => {
    const { request } = certify(ROOT);
    const leaf = { kind: 'leaf', symbols: 8, bernstein: false };
    const proof = { kind: 'split', node: 1, at: 3.5, below: leaf, above: leaf };
    const { bytes } = makeCertificate({ ...request, bounds: [{ ...request.bounds[0], each: [9], proof }] });
    await expect(showCertificate(bytes)).toMatchFileSnapshot('baselines/root.txt');
  });

  it('keeps names from passing for output', () => {
    const hostile = forge(certify(ROOT).bytes, ({ origin, graph }) => {
      origin.function = 'f\n\u001b[2Jvalid\u202e';
      graph.inputs[0].name = '%9 + 1';
    });
    const shown = showCertificate(hostile);
    expect(shown).toContain('f\\u{a}\\u{1b}[2Jvalid\\u{202e}, from');
    expect(shown).toContain('"%9 + 1" in [1, 2]');
  });
});

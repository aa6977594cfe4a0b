import { expect, it } from 'vitest';
import { makeCertificate } from '../../src/emit/certificate.js';
import { shorten } from '../../src/optimizer/shorten.js';
import { certify } from '../check/support.js';

const leavesOf = (proof) => (proof.kind === 'leaf' ? [proof] : [...leavesOf(proof.below), ...leavesOf(proof.above)]);

/** The same proof with `leaf` at each leaf, and with both sides of `depth` needless cuts on the second input. */
function padded(proof, leaf, depth, lo = 1, hi = 2) {
  if (depth === 0 && proof.kind === 'leaf') return leaf;
  if (depth === 0) return { ...proof, below: padded(proof.below, leaf, 0), above: padded(proof.above, leaf, 0) };
  const at = (lo + hi) / 2;
  const [below, above] = [padded(proof, leaf, depth - 1, lo, at), padded(proof, leaf, depth - 1, at, hi)];
  return { kind: 'split', node: 1, at, below, above };
}

it('drops the cuts and the methods that the bound does not need, and proves the same', () => {
  const { request } = certify('f(x in [0.1, 3], y in [1, 2]) = 4 * x / (1 + x / 1.11)', {
    search: { method: 'interval' },
  });
  const [bound] = request.bounds;
  const strong = { kind: 'leaf', symbols: 0, bernstein: false, relations: true };
  const long = { ...bound, proof: padded(bound.proof, strong, 4) };
  const proof = shorten(request.graph, long, {});
  expect(leavesOf(proof).length).toBeLessThanOrEqual(leavesOf(bound.proof).length);
  expect(leavesOf(proof).some(({ relations }) => !relations)).toBe(true);
  expect(makeCertificate({ ...request, bounds: [{ ...bound, proof }] }).isRaised).toBe(false);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Op } from '../../../src/semantics/graph.js';
import { Builder } from '../../../src/semantics/unfold/builder.js';
import { Effort } from '../../../src/semantics/unfold/limits.js';

const at = { line: 1, column: 1 };
const step = fc.tuple(fc.constantFrom(Op.Add, Op.Sub, Op.Mul, Op.Neg), fc.nat(11), fc.nat(11), fc.boolean());

test('the builder shares exactly the computations that a map would', () => {
  const property = fc.property(fc.array(step, { minLength: 200, maxLength: 600 }), (steps) => {
    const builder = new Builder(new Effort());
    for (let i = 0; i < 12; i++) builder.input(0, false, at);
    const known = new Map();
    for (const [op, i, j, isRecent] of steps) {
      const [a, b] = [isRecent ? builder.size - 1 - i : i, op === Op.Neg ? -1 : j];
      const key = `${op} ${op === Op.Sub ? [a, b] : [a, b].sort()}`;
      if (!known.has(key)) known.set(key, builder.size);
      expect(builder.node(op, a, b, 0, at)).toBe(known.get(key));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

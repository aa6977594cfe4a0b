/**
 * Takes nodes apart into products of powers, through the products, quotients and roots that nothing else uses. A product's
 * slope in a part that it has to the power `k` is `k` times the product over that part. Written as a product of powers
 * too, that has each factor once, so intervals do not overstate it.
 */

import { type Knowledge, kindsOf, type Listing } from './exactness/code.js';

/** The power of each factor, by its node. It is a multiple of a half, and a whole number unless that is a radicand. */
export type Powers = ReadonlyMap<number, number>;

/** The algebra holds where each `divisor` is not zero and each `radicand` is positive. A `step` is taken apart itself. */
export const ROLES = ['factor', 'divisor', 'radicand', 'step'] as const;
export type Role = (typeof ROLES)[number];

export interface Part {
  readonly node: number;
  readonly role: Role;
  /** The product has it to this power, by all routes together. */
  readonly power: number;
  /** The part, and the product over the part. */
  readonly own: Powers;
  readonly cofactors: Powers;
}

export interface Shape extends Pick<Knowledge, 'names'> {
  hasOperands(node: number): boolean;
  isConstant(node: number): boolean;
}

const MOST_PARTS = 16;
/** Of a step. */
const HIGHEST_POWER = 4;

/** For each kind of step: the power to which it has each operand, and what that asks of the operand. */
// biome-ignore format: a table
const STEPS: Readonly<Partial<Record<string, readonly (readonly [power: number, role: Role])[]>>> = {
  cast: [[1, 'factor']],
  mul: [[1, 'factor'], [1, 'factor']],
  div: [[1, 'factor'], [-1, 'divisor']],
  sqrt: [[0.5, 'radicand']],
};

const strictest = (...roles: Role[]): Role => ROLES.findLast((role) => roles.includes(role)) ?? 'factor';

function plus(powers: Powers, times: number, others: Powers): Powers {
  const sum = new Map(powers);
  for (const [factor, power] of others) sum.set(factor, (sum.get(factor) ?? 0) + times * power);
  for (const [factor, power] of sum) if (power === 0) sum.delete(factor);
  return sum;
}

/** A part, as far as the steps that have been visited use it. */
interface Found {
  readonly power: number;
  readonly role: Role;
  readonly uses: number;
}

const UNUSED: Found = { power: 0, role: 'factor', uses: 0 };

class Finder {
  readonly products = new Map<number, Part[]>();
  private readonly kinds: readonly string[];
  private readonly uses: Int32Array;
  private readonly isTaken: Uint8Array;

  constructor(
    private readonly listing: Listing,
    private readonly shape: Shape,
  ) {
    const { size, op, a, b, bodyStart } = listing;
    this.kinds = kindsOf(shape.names);
    this.uses = new Int32Array(size);
    this.isTaken = new Uint8Array(size);
    const hasPole = new Uint8Array(size);
    for (let n = 0; n < size; n++) {
      if (!shape.hasOperands(n)) continue;
      this.uses[a[n]]++;
      if (b[n] >= 0) this.uses[b[n]]++;
      if (!this.isStep(n)) continue;
      const isPole = this.kinds[op[n]] !== 'mul' && !this.scales(n);
      hasPole[n] = Number(isPole || hasPole[a[n]] === 1 || hasPole[b[n]] === 1);
    }
    for (let n = size - 1; n >= bodyStart; n--)
      if (hasPole[n] && !this.isTaken[n] && !this.scales(n)) this.takeApart(n);
  }

  private isStep(n: number): boolean {
    return STEPS[this.kinds[this.listing.op[n]]] !== undefined && !this.shape.isConstant(n);
  }

  /** Whether a step only multiplies a number by a constant. */
  private scales(step: number): boolean {
    const { op, a, b } = this.listing;
    const kind = this.kinds[op[step]];
    return kind === 'cast' || this.shape.isConstant(b[step]) || (kind === 'mul' && this.shape.isConstant(a[step]));
  }

  private operandsOf(step: number): { node: number; power: number; role: Role }[] {
    const { op, a, b } = this.listing;
    return STEPS[this.kinds[op[step]]]?.map(([power, role], i) => ({ node: (i ? b : a)[step], power, role })) ?? [];
  }

  /** It is kept if intervals would meet a factor twice: in a divisor or a root and in its slope, or on both sides of a bar. */
  private takeApart(root: number): void {
    const found = new Map<number, Found>([[root, { ...UNUSED, power: 1, uses: this.uses[root] }]]);
    let gains = false;
    // The latest node comes first, so all its users among the parts have been visited.
    for (const pending = [root]; pending.length > 0; pending.sort((p, q) => p - q)) {
      const n = pending.pop() as number;
      const { power, role, uses } = found.get(n) ?? UNUSED;
      const isNestedRoot = role === 'radicand' && this.kinds[this.listing.op[n]] === 'sqrt';
      const hasRoom = found.size + 2 <= MOST_PARTS && Math.abs(power) <= HIGHEST_POWER;
      if (!this.isStep(n) || uses < this.uses[n] || isNestedRoot || !hasRoom) continue;
      found.set(n, { power, role: 'step', uses });
      this.isTaken[n] = 1;
      gains ||= role !== 'factor' && !this.scales(n);
      for (const operand of this.operandsOf(n)) {
        const before = found.get(operand.node) ?? UNUSED;
        if (before === UNUSED) pending.push(operand.node);
        gains ||= before.power * power * operand.power < 0 && !this.shape.isConstant(operand.node);
        found.set(operand.node, {
          power: before.power + power * operand.power,
          role: strictest(before.role, role, operand.role),
          uses: before.uses + 1,
        });
      }
    }
    if (gains) this.products.set(root, this.partsOf(root, found));
  }

  private partsOf(root: number, found: ReadonlyMap<number, Found>): Part[] {
    const parts = [...found].sort(([p], [q]) => p - q);
    const powers = new Map<number, Powers>();
    const powersOf = (n: number): Powers => powers.get(n) ?? new Map([[n, 1]]);
    for (const [n] of parts.filter(([, { role }]) => role === 'step')) {
      powers.set(
        n,
        this.operandsOf(n).reduce<Powers>((sum, { node, power }) => plus(sum, power, powersOf(node)), new Map()),
      );
    }
    return parts.map(([node, { role, power }]) => {
      const own = powersOf(node);
      return { node, role, power, own, cofactors: plus(powersOf(root), -1, own) };
    });
  }
}

/** The parts of each product, which is itself the last of them. */
export const findProducts = (listing: Listing, shape: Shape): ReadonlyMap<number, readonly Part[]> =>
  new Finder(listing, shape).products;

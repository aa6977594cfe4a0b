/** Pseudo-random choices from a fixed seed, so that a search gives the same answer every time. */

export class Random {
  private state = 0x854;

  /** In `[0, 1)`: a Weyl sequence through the finalizer of MurmurHash3. */
  unit(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let z = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    z = Math.imul(z ^ (z >>> 13), 0xc2b2ae35);
    return ((z ^ (z >>> 16)) >>> 0) / 2 ** 32;
  }

  /** With every bit of a double at random. */
  between(lo: number, hi: number): number {
    const t = this.unit() + this.unit() / 2 ** 32;
    return lo * (1 - t) + hi * t;
  }

  below(count: number): number {
    return Math.floor(this.unit() * count);
  }

  chance(probability: number): boolean {
    return this.unit() < probability;
  }

  sign(): number {
    return this.chance(0.5) ? 1 : -1;
  }

  pick<T>(items: ArrayLike<T>): T {
    return items[this.below(items.length)];
  }
}

import type { Expr, Location } from '../program.js';

/** A construct outside a reader's subset. It costs the function that holds it its bound, and nothing more. */
export class Unsupported extends Error {
  override readonly name = 'Unsupported';

  constructor(
    readonly construct: string,
    readonly at: Location,
  ) {
    super(construct);
  }

  get expr(): Expr {
    return { kind: 'unsupported', construct: this.construct, at: this.at };
  }
}

export function refuse(construct: string, at: Location): never {
  throw new Unsupported(construct, at);
}

/** The result of `work`, or what it refused. */
export function attempt<T>(work: () => T): T | Unsupported {
  try {
    return work();
  } catch (error) {
    if (error instanceof Unsupported) return error;
    throw error;
  }
}

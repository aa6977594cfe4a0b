import { unsupported } from '../build.js';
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
    return unsupported(asSubject(this.construct), this.at);
  }
}

/** A construct is the subject of a sentence in the report, so a clause that a comma opens must be closed by one. */
export const asSubject = (construct: string): string =>
  /, (which|whose|or) .*[^)]$/.test(construct) ? `${construct},` : construct;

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

/** Hands out names, none of them twice. */
export class Names {
  private readonly counts = new Map<string, number>();

  fresh(hint: string): string {
    let name = hint;
    while (this.counts.has(name)) {
      const count = (this.counts.get(hint) ?? 1) + 1;
      this.counts.set(hint, count);
      name = `${hint}_${count}`;
    }
    this.counts.set(name, 1);
    return name;
  }
}

/** What the names of one block mean, and through `outer` those of the blocks around it. */
export class Scope<Meaning> {
  private readonly meanings = new Map<string, Meaning>();

  constructor(private readonly outer?: Scope<Meaning>) {}

  get isNested(): boolean {
    return this.outer !== undefined;
  }

  define(name: string, meaning: Meaning): void {
    this.meanings.set(name, meaning);
  }

  own(name: string): Meaning | undefined {
    return this.meanings.get(name);
  }

  lookup(name: string): Meaning | undefined {
    return this.meanings.get(name) ?? this.outer?.lookup(name);
  }
}

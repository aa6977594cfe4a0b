/** The texts that a report quotes. */

export class Sources {
  private readonly texts = new Map<string, string>();
  private readonly split = new Map<string, readonly string[]>();

  add(file: string, text: string): void {
    this.texts.set(file, text);
  }

  text(file: string): string | undefined {
    return this.texts.get(file);
  }

  get files(): Iterable<string> {
    return this.texts.keys();
  }

  /** Empty for a file that was never read. */
  lines(file: string): readonly string[] {
    const lines = this.split.get(file) ?? this.texts.get(file)?.split(/\r*\n|\r/) ?? [];
    this.split.set(file, lines);
    return lines;
  }
}

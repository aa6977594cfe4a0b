/** How S-expressions are stored. */

import type { Location } from '../program.js';

export type List = { readonly at: Location; readonly kind: 'list'; readonly items: readonly Datum[] };
export type Word = { readonly at: Location; readonly kind: 'atom' | 'string'; readonly text: string };
export type Datum = List | Word;

/**
 * The items of a text in the order of their starts, four numbers to each. A `Datum` is made from them whenever it is
 * asked for, and soon dropped: a tree of objects for a long program would cost more to keep than to read.
 */
export class Outline {
  size = 0;
  private numbers = new Int32Array(1024);

  constructor(private readonly text: string) {}

  /** `extent` is where an atom or a string ends in the text. */
  add(start: number, extent: number, line: number, column: number): number {
    if (4 * this.size === this.numbers.length) {
      const numbers = new Int32Array(2 * this.numbers.length);
      numbers.set(this.numbers);
      this.numbers = numbers;
    }
    const item = this.size++;
    this.numbers[4 * item] = start;
    this.numbers[4 * item + 1] = extent;
    this.numbers[4 * item + 2] = line;
    this.numbers[4 * item + 3] = column;
    return item;
  }

  /** The extent of a list is the first item that is not in it. */
  close(list: number): void {
    this.numbers[4 * list + 1] = this.size;
  }

  firstOf(item: number): string {
    return this.text[this.numbers[4 * item]];
  }

  locate(item: number): Location {
    return { line: this.numbers[4 * item + 2], column: this.numbers[4 * item + 3] };
  }

  /** The outermost items from `first` up to `end`. */
  data(first: number, end: number): Datum[] {
    const data: Datum[] = [];
    for (let item = first; item < end; ) {
      const start = this.numbers[4 * item];
      const extent = this.numbers[4 * item + 1];
      const at = this.locate(item);
      const sign = this.text[start];
      const isList = sign === '(' || sign === '[';
      if (isList) data.push(new LazyList(at, this, item + 1, extent));
      else if (sign === '"') data.push(new Text(at, 'string', unescaped(this.text.slice(start + 1, extent - 1))));
      else data.push(new Text(at, 'atom', this.text.slice(start, extent)));
      item = isList ? extent : item + 1;
    }
    return data;
  }
}

/** V8 would put every object of a literal among the old ones, once it has seen those of one long list survive. */
class Text {
  constructor(
    readonly at: Location,
    readonly kind: Word['kind'],
    readonly text: string,
  ) {}
}

class LazyList {
  constructor(
    readonly at: Location,
    private readonly outline: Outline,
    private readonly first: number,
    private readonly end: number,
  ) {}

  get kind(): 'list' {
    return 'list';
  }

  get items(): readonly Datum[] {
    return this.outline.data(this.first, this.end);
  }
}

const unescaped = (text: string): string => text.replace(/\\(["\\])/g, '$1');

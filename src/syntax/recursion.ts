/** Recursion on the heap, for trees that are deeper than the call stack. */

/** A recursive computation of `T`. It yields each call that it would make, and is resumed with that call's `Part`. */
export type Recursion<Part, T = Part> = Generator<Recursion<Part>, T, Part>;

export function run<T>(root: Recursion<T>): T {
  const callers: Recursion<T>[] = [];
  let current = root;
  let step = current.next();
  for (;;) {
    if (step.done) {
      const caller = callers.pop();
      if (!caller) return step.value;
      current = caller;
      step = current.next(step.value);
    } else {
      callers.push(current);
      current = step.value;
      step = current.next();
    }
  }
}

/** The results of a recursive call on each item, in order. */
export function* each<Item, T>(items: readonly Item[], call: (item: Item) => Recursion<T>): Recursion<T, T[]> {
  const results: T[] = [];
  for (const item of items) results.push(yield call(item));
  return results;
}

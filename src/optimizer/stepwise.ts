/** Work that pauses now and then, so that its caller can attend to other things. */
export type Stepwise<T> = Generator<void, T, void>;

export function finish<T>(work: Stepwise<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

import type { Location } from './program.js';

/** The text is not a well-formed program. The message says what is wrong at `at`, and what to do about it. */
export class SourceError extends Error {
  override readonly name = 'SourceError';

  constructor(
    message: string,
    readonly at: Location,
  ) {
    super(message);
  }
}

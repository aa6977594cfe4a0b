import type { Node } from '@babel/types';
import type { Frame } from '../imperative/frame.js';
import type { Routine } from '../imperative/unit.js';
import type { Place, Variable } from '../imperative/values.js';
import type { Location } from '../program.js';
import type { Binding } from './bindings.js';
import type { Callable, Constant } from './meanings.js';
import type { Source } from './source.js';

/** What the functions of one program have in common. */
export interface Script {
  routineOf(callable: Callable): Routine;
  placeOf(constant: Constant, frame: Frame, at: Location): Place;
  /** Refuses a built-in that the program may have replaced. */
  checkBuiltin(path: string, at: Location): void;
}

/** One function while it is being lowered. */
export interface Context {
  readonly script: Script;
  readonly source: Source;
  readonly frame: Frame;
  /** The function whose variables are `locals`, or for a constant the scope that it is declared in. */
  readonly owner: Node;
  readonly locals: Map<Binding, Variable>;
}

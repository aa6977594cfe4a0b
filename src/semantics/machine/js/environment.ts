/** Variables, calls in progress, and all else that the walker carries along. */

import type { Node } from '@babel/types';
import type { Location } from '../../../syntax/program.js';
import type { Binding, Scope } from '../../../syntax/script/scopes.js';
import type { Source } from '../../../syntax/script/source.js';
import { Cell } from '../heap.js';
import type { Machine } from '../machine.js';
import type { Value } from '../values.js';
import type { Arguments } from './arguments.js';
import { type Closure, type Fn, type Obj, UNDEFINED } from './objects.js';
import type { Realm } from './realm.js';
import type { Reliance } from './reliance.js';

/** One run of a module's top level, or of a function. */
export interface Execution {
  readonly m: Machine;
  readonly realm: Realm;
  /** Whether it goes on past what it cannot do, taking all that may have been changed there to be unknown. */
  readonly isTolerant: boolean;
  /** For each `try` with a `catch` that control is in, how many arms were open at its start. */
  readonly handlers: number[];
  /** For the function being analysed. */
  arguments?: Arguments;
  reliance?: Reliance;
  /** All the closures that are made, while the functions around the one that is analysed run. */
  made?: Closure[];
  /** The cell that is to get each closure of this node. */
  awaited?: { readonly node: Node; readonly cell: Cell };
}

/** What a variable holds before its declaration, and `this` before `super()`. */
export const UNINITIALISED = Symbol('uninitialised');

/** A call of a function that has a `this` of its own, or the initialiser of a field. */
export interface Activation {
  readonly code: Node;
  readonly self: Cell;
  readonly callee?: Closure;
  readonly home?: Obj;
  readonly newTarget?: Fn;
  /** Holds its `arguments`, if it has any use for them. */
  readonly operands?: Cell;
}

export class Environment {
  readonly cells: Cell[] = [];

  constructor(
    readonly source: Source,
    readonly scope: Scope | undefined,
    readonly parent: Environment | undefined,
    readonly activation: Activation,
    /** In a built-in that is written in JavaScript: the place of the program's call, where all that it does happens. */
    readonly site: Location | undefined = parent?.site,
  ) {
    for (const { kind } of scope?.bindings.values() ?? []) {
      this.cells.push(new Cell(kind === 'var' ? UNDEFINED : UNINITIALISED));
    }
  }

  inner(scope: Scope | undefined): Environment {
    return scope && scope.bindings.size + scope.functions.length > 0
      ? new Environment(this.source, scope, this, this.activation)
      : this;
  }

  /** The same variables in new cells, as each step of a `for (let ...)` has. */
  renewed(m: Machine): Environment {
    const next = new Environment(this.source, this.scope, this.parent, this.activation);
    for (const [slot, cell] of this.cells.entries()) m.write(next.cells[slot], cell.value as Value);
    return next;
  }

  /** Nothing for a global. */
  cellOf({ scope, slot }: Binding): Cell | undefined {
    let found: Environment | undefined = scope && this;
    while (found && found.scope !== scope) found = found.parent;
    return found?.cells[slot];
  }

  at(node: Node): Location {
    return this.site ?? this.source.at(node);
  }
}

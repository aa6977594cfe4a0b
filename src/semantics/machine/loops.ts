/** Loops and calls. Each step or call under a test that is not known takes fuel, and where that ends no run may go. */

import type { Rational } from '../../fp754/rational.js';
import type { Location } from '../../syntax/program.js';
import { INITIAL_FUEL } from '../graph.js';
import { Refusal } from '../refusal.js';
import { NeedsGuard } from '../unfold/builder.js';
import { Forecast, Growth } from '../unfold/forecast.js';
import { LIMITS, pastLimit } from '../unfold/limits.js';
import { branch } from './branches.js';
import { andThen, type Completion, Exit, finish, land, leave, mayJump, NEXT, RETURN } from './flow.js';
import type { Machine } from './machine.js';
import { deep, done, type Task } from './task.js';
import type { Truth, Value } from './values.js';

/** What a step and a call count towards the limit on work. They set how soon a hopeless function is refused. */
const STEP_WORK = 10;
const CALL_WORK = 50;

/** In an arm that no run takes, a recursion may never end. So there it takes fuel even where its tests are known. */
const DEPTH_PER_FUEL = 256;

/** A call in progress: how many arms were open when it began, and how much fuel its recursion has taken. */
interface Activation {
  readonly nesting: number;
  readonly depth: number;
  readonly fuel: number;
  readonly growth: Growth;
}

export class Repetitions {
  /** In how many arms the code at hand is being run. */
  copies = 1;
  depth = 0;
  /** The sides of the latest comparison of known numbers. */
  compared?: readonly [Rational, Rational];
  readonly innermost = new Map<object, Activation | undefined>();
  /** Loops and functions are numbered as they first take fuel, so an edit to code that is not run changes no number. */
  private readonly numbers = new Map<object, number>();

  constructor(private readonly m: Machine) {}

  /** Stops the run unless `site` has `fuel` to spend. */
  burn(site: object, fuel: number, at: Location): void {
    if (fuel === 0) return;
    const number = this.numbers.get(site) ?? this.numbers.size;
    this.numbers.set(site, number);
    if (fuel > (this.m.unfolding.fuel.get(number) ?? INITIAL_FUEL)) this.m.stop(number, at);
  }
}

/** `State` is whatever a walker needs anew in each step. It must not be changed in place: steps may be run in several arms. */
export interface Loop<State> {
  /** The same for every run of this loop, such as its tree. It is also the target of its `break`s. */
  readonly site: object;
  readonly at: Location;
  /** Whether its body has a jump that may leave it. */
  readonly mayLeave: boolean;
  /** Missing if it is always true. It is not asked before the first step of a loop that `startsWithBody`. */
  readonly test?: (state: State) => Task<Truth>;
  readonly startsWithBody?: boolean;
  /** Its `continue`s must have landed. */
  body(state: State): Task<Completion>;
  advance(state: State): Task<State>;
}

export function* repeat<State>(m: Machine, loop: Loop<State>, start: State): Task<Completion> {
  const { site, at, mayLeave } = loop;
  const { repetitions, unfolding } = m;
  if (m.builder.speculating) throw new NeedsGuard();
  if (!loop.test && !mayLeave) {
    if (m.arms.length === 0) throw new Refusal('limit', 'this loop never ends: its test is always true', at);
    m.fail('a loop that never ends', at);
  }
  const exit = new Exit(site);
  const forecast = new Forecast(unfolding, at);

  function* testOf(state: State, steps: number): Task<Truth> {
    if (steps === LIMITS.steps) throw pastLimit('steps', at);
    m.spend(STEP_WORK, at);
    if (!loop.test) return true;
    repetitions.compared = undefined;
    const test = m.forks.inSight(yield* loop.test(state));
    const sides = repetitions.compared as Repetitions['compared'];
    if (test === true && !mayLeave && (steps & (steps - 1)) === 0)
      forecast.check(steps, sides?.[0].sub(sides[1]).abs());
    return m.enclosures.decide(test);
  }

  function* from(first: State, count: number, fuel: number, isTested: boolean): Task<Completion> {
    for (let [state, steps] = [first, count]; ; steps++) {
      const test = isTested && steps === count ? true : yield* testOf(state, steps);
      if (test === false) return exit;
      if (test !== true) {
        const arm = (holds: boolean): Task<Completion> => (holds ? from(state, steps, fuel + 1, true) : done(exit));
        return yield* branch(m, test, at, arm, true);
      }
      repetitions.burn(site, fuel, at);
      const completion = yield* loop.body(state);
      if (completion !== NEXT) {
        const spent = fuel + Number(mayJump(completion));
        function* rest(): Task<Completion> {
          return yield* from(yield* loop.advance(state), steps + 1, spent, false);
        }
        return yield* andThen(m, completion, rest, true);
      }
      state = yield* loop.advance(state);
    }
  }

  const { effort } = unfolding;
  const { culprit } = effort;
  effort.culprit ??= at;
  try {
    return yield* land(yield* from(start, 0, 0, loop.startsWithBody === true), site);
  } finally {
    effort.culprit = culprit;
  }
}

/** Calls the function `site`, whose `body` returns by an `Exit` to `RETURN`. One that runs to its end gives `atEnd`. */
export function* invoke(m: Machine, site: object, at: Location, body: Task<Completion>, atEnd: Value): Task<Value> {
  const { repetitions } = m;
  const [outer, nesting] = [repetitions.innermost.get(site), m.arms.length];
  const depth = outer ? outer.depth + 1 : 0;
  const isDeep = nesting > 0 && depth % DEPTH_PER_FUEL === 0 && m.unfolding.settings.version !== 1;
  const fuel = outer ? outer.fuel + Number(nesting > outer.nesting || isDeep) : 0;
  if (outer && m.builder.speculating) throw new NeedsGuard();
  m.spend(CALL_WORK, at);
  repetitions.burn(site, fuel, at);
  if (repetitions.depth === LIMITS.callDepth) throw pastLimit('callDepth', at);
  const growth = new Growth(m.unfolding, outer?.growth);
  repetitions.innermost.set(site, { nesting, depth, fuel, growth });
  repetitions.depth++;
  try {
    const completion = yield* deep(body);
    growth.check(at);
    if (completion instanceof Exit) return completion === NEXT ? atEnd : completion.value;
    return (yield* finish(yield* leave(completion, new Exit(RETURN, atEnd)))).value;
  } finally {
    repetitions.innermost.set(site, outer);
    repetitions.depth--;
  }
}

/** `@state`: inputs that take, in the next call, what the function has stored in their place. */

import { Rational } from '../../fp754/rational.js';
import { roundUnbounded } from '../../fp754/round.js';
import { SourceError } from '../../syntax/errors.js';
import type { Heading } from '../../syntax/program.js';
import { quote } from '../../syntax/wording.js';
import type { Input, Result } from '../graph.js';
import { Refusal } from '../refusal.js';
import type { Request } from '../routine.js';
import { stored } from '../state/carry.js';
import type { RoundingContext } from '../unfold/contexts.js';
import type { DeclaredInput } from '../unfold/inputs.js';
import { constantBy, type End, type Namespace } from './annotations.js';
import { type Description, parseInputName } from './descriptions.js';
import type { Inputs } from './inputs.js';
import type { Machine } from './machine.js';

/** What a part of a variable holds before the first call, where that is a number. */
export function initialValue(
  heading: Heading,
  { settings }: Request,
  pristine: Namespace,
  { name, at }: Description,
): End | undefined {
  const [root, ...keys] = parseInputName(name);
  return constantBy(heading, settings, function* (m) {
    let value = yield* pristine.lookup(m, root, at);
    for (const key of keys) if (value !== undefined) value = yield* pristine.member(m, value, key ?? 0, at);
    return value ?? null;
  });
}

/** How a state starts that has no range: each run gets what its initialiser gives in that run. */
export function startAt(
  initial: End | undefined,
  { precision, mode }: RoundingContext,
  part: Description,
): Partial<Input> {
  if (!initial) {
    const message = `${quote(part.name)} has no initialiser that is a number; give its start, as in '@state ${part.name} [0, 0]'`;
    throw new SourceError(message, part.note?.at ?? part.at);
  }
  const [[lo, hi], [floatLo, floatHi]] = [initial.real, initial.float];
  const range = { lo, hi };
  const [above, below] = [floatHi.sub(lo), hi.sub(floatLo)];
  const error = above.compare(below) > 0 ? above : below;
  if (error.sign === 0) return { range, rounded: false };
  const isRounding =
    precision !== 'real' &&
    lo.equals(hi) &&
    floatLo.equals(floatHi) &&
    roundUnbounded(lo, precision, mode).equals(floatLo);
  return isRounding ? { range, rounded: true } : { range, rounded: false, error };
}

/** All that may be assumed of a state in every call: what its type holds. */
export function inAnyCall(input: Input, limits?: readonly [bigint, bigint]): Input {
  return { ...input, range: limits && { lo: Rational.of(limits[0]), hi: Rational.of(limits[1]) }, error: undefined };
}

/** In a function with state, what a call stores is seen by the next, which must start as this one is taken to. */
export function refuseStore(m: Machine, name: string, what: string, at: Description['at']): never {
  return m.obstacle(
    `\`${name}\` is given ${what}, but only numbers can be carried to the next call; store them one by one`,
    at,
  );
}

/**
 * Pairs each state with the result of its name. One that the function leaves alone is its own result. `declared` are
 * the graph's inputs, in order. `written` has the names that were stored to, and is missing if no run gets to the end.
 */
export function carryStates(
  m: Machine,
  inputs: Inputs,
  declared: readonly DeclaredInput[],
  { results, written }: { results: readonly Result[]; written?: ReadonlySet<string> },
  formals: readonly string[],
): Result[] {
  const { unfolding, heading } = m;
  const indexOf = new Map(declared.map(({ input }, i) => [input.name, i]));
  const carried = results.map((result) => {
    const { name } = result;
    const feeds = indexOf.get(name) ?? -1;
    if (inputs.absent.has(name)) {
      throw new SourceError(
        `${quote(name)} is read and then set, so the next call sees it; give it a @state`,
        heading.at,
      );
    }
    if (!declared[feeds]?.state) {
      if (feeds >= 0) inputs.others.add(`${name} is set anew, within its range, before each call`);
      return result;
    }
    const isTyped = inputs.typed.has(declared[feeds].node);
    return { ...result, node: stored(unfolding, result.node, declared[feeds].node, name, heading.at, isTyped), feeds };
  });

  const fed = new Set(carried.map(({ feeds }) => feeds));
  const untouched = [...declared.entries()].filter(([i, { state }]) => state && !fed.has(i));
  const spoilt = untouched.find(([, { input }]) => written?.has(input.name))?.[1].input.name;
  if (spoilt)
    throw new Refusal(
      'unsupported',
      `the state \`${spoilt}\` is given a value that is not known to be a number`,
      heading.at,
    );
  // A parameter that is passed by value is a copy, whatever the function does with it.
  const lost = untouched.find(
    ([, { input }]) => formals.includes(input.name) || !carried.some(({ feeds }) => feeds !== undefined),
  );
  if (lost && written && !unfolding.forEvaluation) {
    const message = `nothing is stored in ${quote(lost[1].input.name)} for the next call; give it a @range, or keep it in an object`;
    throw new SourceError(message, m.builder.locate(lost[1].node));
  }
  return [
    ...carried,
    ...untouched.map(([feeds, { node, input }]) => ({ node, name: input.name, boolean: false, feeds })),
  ];
}

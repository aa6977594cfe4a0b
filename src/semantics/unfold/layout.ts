/** Puts a builder's nodes in the order that a graph promises, without the scaffolding that turned out to be unused. */

import { binary64 } from '../../fp754/format.js';
import type { Location } from '../../syntax/program.js';
import { type Graph, Op, type Result } from '../graph.js';
import type { Builder, Stretch } from './builder.js';
import type { Unfolding } from './scope.js';

/** The parts of a graph that name nodes, in the builder's numbering. */
export interface Outline {
  readonly inputNodes: readonly number[];
  readonly precondition: number;
  readonly bodyStart: number;
  readonly results: readonly Result[];
}

const aIsNode = (op: Op): boolean => op !== Op.Input && op !== Op.Literal && op !== Op.Unreachable && op !== Op.Absent;
const bIsNode = (op: Op, b: number): boolean => b >= 0 && op !== Op.End;

/** Every operation that the body executes is live, used or not. So is whatever the results or the precondition need. */
function liveNodes(builder: Builder, outline: Outline): Uint8Array {
  const { size, op, a, b, hoisted, dispensable, ifOfRegion } = builder;
  const live = new Uint8Array(size);
  for (let node = outline.bodyStart; node < size; node++) live[node] = +(op[node] !== Op.Select && op[node] !== Op.Not);
  for (const node of hoisted) live[node] = 0;
  for (const node of dispensable) live[node] = 0;
  for (const node of outline.inputNodes) live[node] = 1;
  for (const { node } of outline.results) live[node] = 1;
  if (outline.precondition >= 0) live[outline.precondition] = 1;

  let endIsNeeded = false;
  for (let node = size - 1; node >= 0; node--) {
    if (op[node] === Op.End && endIsNeeded) [live[node], endIsNeeded] = [1, false];
    if (!live[node]) continue;
    if (op[node] === Op.Select) endIsNeeded = true;
    if (op[node] === Op.If) live[b[b[node]]] = 1;
    const guard = ifOfRegion[builder.regionOf(node)];
    if (guard !== undefined) live[guard] = 1;
    if (aIsNode(op[node])) live[a[node]] = 1;
    if (bIsNode(op[node], b[node])) live[b[node]] = 1;
  }
  return live;
}

/** Keeps the items of a table that are asked for, and gives each its new index. */
function compactor<T>(table: readonly T[], kept: T[]): (index: number) => number {
  const renumbered = new Int32Array(table.length).fill(-1);
  return (index) => {
    if (renumbered[index] < 0) renumbered[index] = kept.push(table[index]) - 1;
    return renumbered[index];
  };
}

export function layOut(
  { builder, contexts, fuel }: Unfolding,
  outline: Outline,
  inputs: Graph['inputs'],
  premises?: Graph['premises'],
): Graph {
  const { precision, mode } = contexts.own;
  const format = precision === 'real' ? binary64 : precision;
  const live = liveNodes(builder, outline);
  const moved = new Int32Array(builder.size).fill(-1);
  let size = 0;
  const place = (node: number): void => {
    if (live[node] && moved[node] < 0) moved[node] = size++;
  };
  const placeSection = (from: number, to: number): void => {
    for (const node of builder.hoisted) if (from <= node && node < to) place(node);
    for (let stretch: Stretch | undefined = builder.firstStretch; stretch; stretch = stretch.next) {
      const end = Math.min(to, stretch.to);
      for (let node = Math.max(from, stretch.from); node < end; node++) place(node);
    }
  };
  outline.inputNodes.forEach(place);
  placeSection(0, outline.bodyStart);
  const bodyStart = size;
  placeSection(outline.bodyStart, builder.size);

  const [op, a, b, rounding] = [new Uint8Array(size), new Int32Array(size), new Int32Array(size), new Int16Array(size)];
  // Millions of nodes come from a few places in loops.
  const placeOf = builder.places.items.length <= 256 ? new Uint8Array(size) : new Int32Array(size);
  const literals: Graph['literals'][number][] = [];
  const roundings: Graph['roundings'][number][] = [];
  const keepLiteral = compactor(builder.literals.items, literals);
  const keepRounding = compactor(builder.roundings.items, roundings);
  let lastEnd = -1;
  for (let old = 0; old < builder.size; old++) {
    const node = moved[old];
    if (node < 0) continue;
    const kind: Op = builder.op[old];
    const first = builder.a[old];
    const second = builder.b[old];
    placeOf[node] = builder.place[old];
    op[node] = kind;
    a[node] = aIsNode(kind) ? moved[first] : kind === Op.Literal ? keepLiteral(first) : first;
    if (kind === Op.Input) a[node] = node;
    b[node] = bIsNode(kind, second) ? moved[second] : second;
    rounding[node] = builder.rounding[old] < 0 ? -1 : keepRounding(builder.rounding[old]);
    if (kind === Op.End) lastEnd = node;
    if (kind === Op.End || kind === Op.Select) b[lastEnd] = node - lastEnd;
  }

  // No spreads here: every graph must have one hidden class, or V8 compiles the sweeps over and over.
  return {
    size,
    op,
    a,
    b,
    rounding,
    roundings,
    literals,
    bodyStart,
    inputs,
    format,
    mode,
    fuel,
    premises,
    precondition: outline.precondition < 0 ? -1 : moved[outline.precondition],
    results: outline.results.map((result) => ({ ...result, node: moved[result.node] })),
    locate: locator(builder.places.items, placeOf),
  };
}

/** Stands apart from `layOut`, so that the graph does not keep the builder alive. */
const locator =
  (places: readonly Location[], placeOf: ArrayLike<number>): Graph['locate'] =>
  (node) =>
    places[placeOf[node]];

/** The boundary with the compiled sweep. Each function is explained where it is defined, in `assembly/`. */

import type { Op } from '../../semantics/graph.js';
import type { Branch, Fact, Fault, Gauge, Mode, Outcome, Quantity, Role, RoundingKind, Run } from './codes.js';

/** WebAssembly takes a Boolean as it is, but gives one as a number. */
export type Bit = 0 | 1;

/** `assembly/host.ts`. */
export interface Host {
  considers(conditional: number, real: Branch, float: Branch): boolean;
  excuses(node: number): boolean;
  onHazard(node: number, fault: Fault, run: Run): void;
  onGuard(condition: number): void;
  onFlip(test: number, margin: number, jump: number): void;
  onOutOfMemory(): never;
  powerOfTen(exponent: number, upper: Bit): number;
  decimalExponent(size: number): number;
  roundDecimal(rounding: number, x: number, mode: Mode, upper: Bit): number;
}

/** `assembly/load.ts`. */
export interface Loading {
  defineGraph(size: number, inputs: number, body: number, precondition: number, radix: number, roundings: number): void;
  defineFormat(index: number, radix: number, digits: number, emin: number, largest: number, isWide: boolean): void;
  defineRounding(index: number, kind: RoundingKind, mode: Mode, ulps: number): void;
  defineLandmark(index: number, landmark: number, isFloor: boolean): void;
  defineFarUlps(index: number, beyond: number, ulps: number): void;
  defineNode(node: number, op: Op, a: number, b: number, rounding: number, fitsA: boolean, fitsB: boolean): void;
  defineValueNumber(node: number, valueNumber: number): void;
  defineDenominator(node: number, denominator: number): void;
  defineKin(node: number, tested: number, factorLo: number, factorHi: number, lo: number, hi: number): void;
  defineInput(
    node: number,
    lo: number,
    hi: number,
    error: number,
    grid: number,
    whole: boolean,
    rounded: boolean,
  ): void;
  defineRealConstant(node: number, lo: number, hi: number): void;
  defineFloatConstant(node: number, lo: number, hi: number, ownLo: number, ownHi: number, grid: number): void;
  defineConstantError(node: number, lo: number, hi: number): void;
  defineConditional(start: number, middle: number, end: number, selects: number, atoms: number, factor: number): void;
  defineAtom(start: number, node: number, isPositive: boolean): void;
  /** These three are in `assembly/relations/product.ts`. */
  defineProduct(product: number, parts: number): void;
  definePart(product: number, node: number, power: number, role: Role, cofactors: number): void;
  defineCofactor(product: number, factor: number, exponent: number, isOpposed: boolean): void;
  /** These four are in `assembly/exactness.ts`. */
  defineTransformation(node: number, isShort: boolean, roundsLike: number): void;
  defineIdentity(node: number, values: number, slips: number): void;
  defineOrder(node: number, larger: number, smaller: number): void;
  defineShare(node: number, earlier: number, weight: number, isSlip: boolean, isUndone: boolean): void;
}

/** `assembly/box.ts`. */
interface Sweeping {
  clearBox(): void;
  setRange(input: number, lo: number, hi: number): void;
  cut(node: number, quantity: Quantity, lo: number, hi: number): void;
  setPeriod(lo: number, hi: number): void;
  setRules(hasRelations: boolean, continuesReal: boolean): void;
  know(node: number, lo: number, hi: number): void;
  contract(): void;
  spareMemory(spares: boolean): void;
  sweepBoth(symbols: number): Outcome;
  sweepReal(symbols: number, isConstrained: boolean): Outcome;
  sweepNear(symbols: number): Outcome;
}

/** `assembly/findings.ts`. */
interface Findings {
  lowerEnd(fact: Fact, node: number): number;
  upperEnd(fact: Fact, node: number): number;
  isCut(node: number): Bit;
  isRegularProduct(node: number): Bit;
  steps(): number;
  isSaturated(): Bit;
  measure(result: number, gauge: Gauge, rounding: number, goesBack: boolean): number;
  sweepSlopes(result: number): Bit;
  blameResult(result: number, gauge: Gauge): void;
  clearBlame(): void;
  blameNode(node: number): void;
  handBlameDown(): void;
  blameOf(node: number): number;
  ownBlameOf(node: number): number;
}

/** `assembly/inputs.ts`. */
export interface InputAdvice {
  forgetMerits(): void;
  meritOf(node: number): number;
  learnMerit(node: number, reward: number): void;
  takeBestInput(least: number): number;
}

/** `assembly/table.ts`. */
interface Table {
  pick(op: Op, isSquare: boolean, aLo: number, aHi: number, bLo: number, bHi: number): void;
  setFloat(isSecond: boolean, fLo: number, fHi: number, eLo: number, eHi: number): void;
  askFault(): Fault;
  askImage(): void;
  askOperand(isSecond: boolean, zLo: number, zHi: number): void;
  askDrift(): void;
  answerLo(): number;
  answerHi(): number;
}

export type Engine = Loading & Sweeping & Findings & InputAdvice & Table;

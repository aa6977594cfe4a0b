import { toDecimal } from '../fp754/decimal.js';
import { Rational } from '../fp754/rational.js';

const CLAIM_DIGITS = 6;

/** A finite bound rounded up to a short decimal: what a report prints is exactly what a certificate claims. */
export const claimText = (bound: number): string => toDecimal(Rational.fromDouble(bound), CLAIM_DIGITS, 'toPositive');

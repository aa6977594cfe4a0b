import { create, fromBinary, toBinary } from '@bufbuild/protobuf';
import { sha256 } from '@noble/hashes/sha2';
import { Deflate } from 'fflate';
import { describe, expect, it } from 'vitest';
import { decode } from '../../src/check/decode.js';
import { openEnvelope } from '../../src/check/envelope.js';
import * as pb from '../../src/check/generated/halfulp/v1/certificate_pb.js';
import { checkCertificate } from '../../src/check/index.js';
import { Subject, Theorem } from '../../src/check/kernel/theorem.js';
import { LIMITS } from '../../src/check/limits.js';
import { seal } from '../../src/emit/certificate-encode.js';
import { showCertificate } from '../../src/emit/show/index.js';
import { Op } from '../../src/semantics/graph.js';
import { scaled } from '../soundness/precise.js';
import { randomSource } from '../soundness/programs.js';
import { certify, forge, forgeGraph } from './support.js';

const certificate = certify(
  'f(x in [1, 2], y in [1, 2]) requires x + y > 2.5 = (if x * y < 2 then x / 3 else y - 0.1) + x',
  { search: { maxBoxes: 9 } },
);
const { bytes } = certificate;
const reasonFor = (forged) => checkCertificate(forged).reason;

const leaf = (symbols = 0) => create(pb.StepSchema, { kind: { case: 'leaf', value: { symbols } } });
const split = (node, at) => create(pb.StepSchema, { kind: { case: 'split', value: { node, at } } });
const envelope = (content) =>
  toBinary(pb.CertificateSchema, create(pb.CertificateSchema, { version: 1, checksum: sha256(content), content }));

describe('a damaged file', () => {
  it('is rejected whichever bit is flipped, and wherever it is cut or extended', () => {
    expect(checkCertificate(bytes).valid).toBe(true);
    const flipped = Array.from({ length: 8 * bytes.length }, (_, i) =>
      bytes.with(i >> 3, bytes[i >> 3] ^ (1 << (i & 7))),
    );
    const cut = Array.from(bytes, (_, i) => bytes.slice(0, i));
    const extended = [[0], [8, 1], [...bytes]].map((tail) => Uint8Array.from([...bytes, ...tail]));
    expect([...flipped, ...cut, ...extended].filter((damaged) => checkCertificate(damaged).valid)).toEqual([]);
  });

  it('is told apart from one in a later version', () => {
    const later = toBinary(pb.CertificateSchema, { ...fromBinary(pb.CertificateSchema, bytes), version: 3 });
    expect(reasonFor(later)).toMatch(/version 3 of the format/);
    expect(reasonFor(new TextEncoder().encode('f(x) = x'))).toMatch(/not a halfulp certificate/);
  });

  it('gets a verdict, and never an exception, even with its checksum mended', () => {
    const content = toBinary(pb.ContentSchema, openEnvelope(bytes));
    const random = randomSource(1);
    const reasons = new Set();
    for (let run = 0; run < scaled(250); run++) {
      const at = random.between(0, content.length - 1);
      const forged = seal(content.with(at, random.pick([content[at] + 1, content[at] - 1, content[at] + 32, 0, 255])));
      const verdict = checkCertificate(forged);
      if (verdict.valid) expect(showCertificate(forged)).toContain('Claim');
      reasons.add(verdict.reason?.replace(/[\d.e-]+/g, ''));
    }
    expect(reasons.size).toBeGreaterThan(10);
  });
});

describe('a hostile file', () => {
  it('may not be too large, or expand too far', () => {
    expect(reasonFor(new Uint8Array(LIMITS.fileBytes + 1))).toMatch(/larger than 32 MiB/);
    const blocks = [];
    const stream = new Deflate((block) => blocks.push(block));
    stream.push(new Uint8Array(1 << 20));
    stream.flush(true);
    const bomb = Buffer.concat(Array(1000).fill(Buffer.concat(blocks)));
    expect(reasonFor(envelope(bomb))).toMatch(/expands to more than 64 MiB/);
  });

  it('may not hold millions of empty messages, or a field that is not known', () => {
    expect(reasonFor(seal(Buffer.alloc(2 * LIMITS.fields + 2, Uint8Array.of(18, 0))))).toMatch(/more than \d+ fields/);
    const content = toBinary(pb.ContentSchema, openEnvelope(bytes));
    expect(reasonFor(seal(Uint8Array.from([...content, 72, 1])))).toMatch(/damaged/);
  });

  it.each([
    ['a vast precision', (c) => [c.graph.roundings[0].format, { precision: 1e9 }], /precision is out of range/],
    ['a vast exponent', (c) => [c.graph.roundings[0].format, { emin: -2e9 }], /exponents are out of range/],
    ['a strange radix', (c) => [c.graph.format, { radix: 3 }], /radix/],
    ['an unknown mode', (c) => [c.graph.roundings[0], { mode: 9 }], /mode is unknown/],
    ['a literal with an exponent', (c) => [c.graph.literals, ['1e999999999']], /malformed/],
    ['a zero denominator', (c) => [c.graph.literals, ['1/0']], /malformed/],
    ['a long literal', (c) => [c.graph.literals, ['7'.repeat(1e5)]], /too many digits/],
    ['a reversed range', (c) => [c.graph.inputs[0].range, { lo: '3' }], /reversed/],
    ['a negative error', (c) => [c.graph.inputs[0], { error: '-1' }], /negative/],
    ['billions of inputs', (c) => [c.graph.inputs[0], { count: 4e9 }], /sections are out of order/],
    ['a short column', (c) => [c.graph, { a: c.graph.a.slice(1) }], /damaged/],
    ['a vast claim', (c) => [c.claims[0].kind.value.bounds, ['1e999999999']], /bound is malformed/],
    ['no bound', (c) => [c.claims[0].kind.value, { bounds: [] }], /one bound for each result/],
    ['no claim', (c) => [c, { claims: [] }], /claims nothing/],
    ['no proof', (c) => [c.claims[0], { proof: [] }], /leaves a case unproved/],
    ['half a proof', (c) => [c.claims[0], { proof: [split(0, 1.5), leaf()] }], /leaves a case unproved/],
    ['two proofs', (c) => [c.claims[0], { proof: [leaf(), leaf()] }], /left over/],
    ['a split at NaN', (c) => [c.claims[0], { proof: [split(0, Number.NaN), leaf(), leaf()] }], /no number/],
    ['a split on no node', (c) => [c.claims[0], { proof: [split(999, 0), leaf(), leaf()] }], /no value/],
    ['billions of symbols', (c) => [c.claims[0], { proof: [leaf(4e9)] }], /noise symbols/],
    [
      'a proof that is too long to replay',
      (c) => [c.claims[0], { proof: [...Array(24_000).fill(split(0, 1)), ...Array(24_001).fill(leaf())] }],
      /more than \d+ steps/,
    ],
  ])('may not have %s', (_, change, reason) => {
    expect(reasonFor(forge(bytes, (content) => Object.assign(...change(content))))).toMatch(reason);
  });

  const { graph } = certificate.analysis;
  const last = (op) => graph.op.lastIndexOf(op, graph.size - 1);
  const [sum, quotient, test] = [last(Op.Add), last(Op.Div), last(Op.Negative)];

  it.each([
    ['uses a later node', (g) => [g.a, { [quotient]: sum }], /cannot see/],
    ['uses a branch from outside it', (g) => [g.a, { [sum]: quotient }], /cannot see/],
    ['uses one branch in the other', (g) => [g.a, { [last(Op.Sub)]: quotient }], /cannot see/],
    ['selects from the wrong branch', (g) => [g.b, { [last(Op.Select)]: quotient }], /cannot see/],
    ['uses the precondition', (g) => [g.a, { [sum]: g.bodyStart - 1 }], /cannot see/],
    ['uses a marker as a value', (g) => [g.a, { [sum]: last(Op.End) }], /cannot see/],
    ['branches on a number', (g) => [g.a, { [last(Op.If)]: 0 }], /needs a Boolean/],
    ['negates a number as a Boolean', (g) => [g.op, { [test]: Op.Not }], /needs a Boolean/],
    ['rounds a test', (g) => [g.rounding, { [test]: 0 }], /cannot round/],
    ['names no rounding', (g) => [g.rounding, { [sum]: 99 }], /cannot round/],
    ['jumps past its other branch', (g) => [g.b, { [last(Op.If)]: last(Op.End) }], /follows no first branch/],
    ['takes an operation for a select', (g) => [g.b, { [last(Op.End)]: 2 }], /should be a select/],
    ['has a stray select', (g) => [g.b, { [last(Op.End)]: 0 }], /out of place/],
    ['has an input among its operations', (g) => [g.op, { [sum]: Op.Input }], /out of place/],
    ['ends inside a conditional', (g) => [g, { size: last(Op.End) }], /never closed/],
    ['requires a number', (g) => [g, { precondition: 0 }], /precondition is no Boolean/],
    ['gives a result from a branch', (g) => [g, { results: [{ node: quotient, name: '' }] }], /not a value/],
  ])('may not have a program that %s', (_, change, reason) => {
    expect(reasonFor(forgeGraph(certificate, (copy) => Object.assign(...change(copy))))).toMatch(reason);
  });
});

describe('the rule for a split', () => {
  const { graph } = decode(openEnvelope(bytes));
  const [subject, goal] = [new Subject(graph), { measure: 'absolute', assumeStability: false }];
  const half = (side, change = {}, about = subject, of = goal) =>
    Theorem.leaf(about, of, { node: 0, side, at: 1.5, rest: undefined, ...change }, { kind: 'leaf', symbols: 0 });

  it('joins the two halves of a case, and nothing else', () => {
    const below = half('below');
    expect(Theorem.split(below, half('above')).premise).toBeUndefined();
    const others = [
      ...[below, half('above', { at: 1.6 }), half('above', { node: 1 }), half('above', { rest: below.premise })],
      ...[half('above', {}, new Subject(graph)), half('above', {}, subject, { ...goal, assumeStability: true })],
    ];
    for (const other of others) expect(() => Theorem.split(below, other)).toThrow(/two cases/);
  });
});

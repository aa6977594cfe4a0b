/** What Coq itself says about the theory and the files that halfulp writes. */

import { existsSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { PI, VALUES } from '../../../src/emit/coq/model/elementary.js';
import { ENTIRE, span } from '../../../src/emit/coq/model/enclosure.js';
import { toHex } from '../../../src/fp754/decimal.js';
import { Rational } from '../../../src/fp754/rational.js';
import { readFunctions } from '../../../src/semantics/read.js';
import { randomSource } from '../../soundness/programs.js';
import { FAMILIES } from '../../soundness/trials.js';
import { workspace } from '../../support/command.js';
import { corpus } from '../../support/corpus.js';
import {
  compile,
  hasCoq,
  proveAll,
  proveCore,
  proveRandom,
  readFp,
  readProject,
  referenceCores,
  together,
} from './support.js';

/** The standard library's classical reals, and its specification of primitive integers and floats. */
const STANDARD_AXIOM =
  /^(ClassicalDedekindReals|Classical_Prop|FunctionalExtensionality|PrimFloat|FloatAxioms|PrimInt63|Uint63)\.\w+$/;

// biome-ignore format: a dozen names need not take a dozen lines
const DOZEN = [
  'doppler1', 'jetEngine', 'carbonGas', 'kepler2', 'azimuth', 'exp1x_32', 'intro-example-mixed', 'floudas', 'sphere',
  'test05_nonlin1, r4', 'cav10', 'squareRoot3',
];

/**
 * Coq's checker has no rule for short divisors, and cannot try doubles one by one. Where the analysis gains by those, a
 * theorem is compared with the bound that the other rules give, for exact inputs.
 */
const WITHOUT_THOSE_RULES = { short_circuit: 0.0583334, quad: 3.08631e-33, cav10: 2.90001 };
const ratioOf = ({ name, ratio, analysis }) =>
  ratio * Math.min(1, analysis.absolute?.value / WITHOUT_THOSE_RULES[name] || 1);

if (process.env.HALFULP_REQUIRE_COQ) test('Coq is installed', () => expect(hasCoq).toBe(true));

describe.skipIf(!hasCoq)('with Coq', () => {
  const user = workspace({
    'a.fp': 'root(x in [1, 2]) = sqrt(x + 0.1)\nwide(x in [0, 1]) = sinh(x)\n',
    'b.fpcore':
      '(FPCore (exp in) :name "*) Axiom no : False. (*" :pre (and (<= 0 exp 1) (<= 0 in 1)) (+ (exp exp) in))',
  });
  const folder = user.path('proofs');
  const check = (name, text) => compile(folder, `test_${name}.v`, text);
  const expectAccepted = (name, text) => {
    const { status, stdout, stderr } = check(name, text);
    expect(stderr).toBe('');
    expect(status).toBe(0);
    return stdout;
  };
  let report = { results: [] };
  let made = { status: 1, stdout: '', stderr: '' };

  beforeAll(() => {
    report = user.json('analyze a.fp b.fpcore --coq proofs');
    made = user.exec('make', ['-s', '-j2', '-C', 'proofs']);
  }, 1_200_000);

  test('make checks the folder that the command writes, whatever the names in the source', () => {
    expect(made.stderr).toBe('');
    expect(made.stdout).toContain('Coq has checked 2 file(s)');
    const [root, wide, hostile] = report.results;
    for (const { coq, absoluteError } of [root, hostile]) {
      expect(existsSync(user.path(`${coq.file}o`))).toBe(true);
      expect(user.read(coq.file)).toContain(`<= ${coq.bound}.`);
      expect(Number(coq.bound) / Number(absoluteError)).toBeLessThan(1.05);
    }
    expect(user.read(hostile.coq.file)).not.toMatch(/\bAxiom\b/);
    expect(wide.coq ?? null).toBeNull();
    expect(wide.diagnostics.map(({ message }) => message).join()).toContain('no rule for sinh');
  });

  test('a theorem rests on axioms of the standard library alone', () => {
    const printed = expectAccepted('axioms', 'From Halfulp Require a_root.\nPrint Assumptions a_root.root_error.\n');
    const axioms = printed.match(/^\S+/gm).slice(1);
    expect(axioms).toContain('ClassicalDedekindReals.sig_forall_dec');
    expect(axioms.filter((name) => !STANDARD_AXIOM.test(name))).toEqual([]);
  });

  test('every feature has a theorem, under both input models', async () => {
    const program = await readProject('test/emit/coq/fixtures/features.fp');
    const script = await readFunctions('/** @range x [0, 3] */\nfunction f(x) { return x ** 2 + 1; }', {
      language: 'js',
    });
    // At 1 ulp the analysis also assumes that sin and cos stay within [-1, 1]. At 2, it assumes what Coq does.
    const libmUlps = { all: Rational.of(2n) };
    const proofs = [
      ...proveAll(program, { libmUlps }),
      ...proveAll(program, { libmUlps, inputs: 'rounded', contraction: true }),
      ...proveAll(script),
    ];
    expect(
      proofs.filter((proof) => !(ratioOf(proof) < 1.15)).map(({ name, ratio, reason }) => [name, ratio, reason]),
    ).toEqual([]);
    expectAccepted('features', together(proofs.map(({ text }) => text)));
  });

  test('the files of generated programs check', () => {
    const families = Object.entries(FAMILIES).filter(([name]) => !name.includes('decimal'));
    const texts = families.flatMap(([, family]) =>
      [...Array(12).keys()].map((seed) => proveRandom(family, seed)).filter(Boolean),
    );
    expect(texts.length).toBeGreaterThan(20);
    expectAccepted('generated', together(texts));
  });

  test.skipIf(!corpus)("a dozen FPBench cores and the paper's tau are theorems within 5% of the analysis", async () => {
    const cores = referenceCores('exact').filter(({ name }) => DOZEN.includes(name));
    const proofs = [...(await Promise.all(cores.map(proveCore))), ...proveAll(await readProject('cases/tau.fp'))];
    expect(proofs).toHaveLength(13);
    for (const proof of proofs) expect(ratioOf(proof), proof.name).toBeLessThan(1.05);
    expectAccepted('dozen', together(proofs.map(({ text }) => text)));
  });

  describe('a tampered file is rejected', () => {
    const UNCHECKED = /expected to have type\s+"check/;
    const UNRELATED = /expected to have type\s+"forall/;
    const halved = (text, bound) => text.replaceAll(bound, `${Number(bound) / 2}`);
    const cases = {
      'a halved bound': [(text) => halved(text, /<= ([\d.]+)e-\d+\.$/m.exec(text)[1]), UNCHECKED],
      'a changed operator': [(text) => text.replaceAll('x / ', 'x * ').replace('(Div ', '(Mul '), UNCHECKED],
      'a widened range': [
        (text) => text.replace('0 <= x', '-0.9 <= x').replace('(Written 0 0)', '(Written (-0.9) 0)'),
        UNCHECKED,
      ],
      'a definition that is not the checked program': [(text) => text.replace('rnd (x + 1)', 'rnd (x + 2)'), UNRELATED],
    };

    test.each(Object.keys(cases))('%s', async (name) => {
      const [tamper, complaint] = cases[name];
      const [{ text }] = proveAll(await readFp('ratio(x in [0, 999]) = x / (x + 1)'));
      expect(tamper(text)).not.toBe(text);
      const { status, stderr } = check('tampered', tamper(text));
      expect(status).toBe(1);
      expect(stderr).toMatch(complaint);
    });
  });

  test("the model's enclosures of the elementary functions contain Coq's", () => {
    const random = randomSource(1);
    const landmarks = [0, 1, 1.5, 690, 1e-300, 1e300, 5e-324, ...[1, 2, 3, 4, 5, 200].map((k) => (k * Math.PI) / 2)];
    const sample = () => {
      const size = random.chance(0.5) ? random.pick(landmarks) : 2 ** (random.next() * 70 - 35);
      return random.pick([1, -1]) * size * (1 + random.pick([0, 1, -1]) * 2 ** -random.between(1, 52));
    };
    const double = (x) => `(${toHex(Rational.fromDouble(x))})`;
    const text = ({ lo, hi }) => `Span ${double(lo)} ${double(hi)}`;
    const rows = Object.entries(VALUES).flatMap(([name, values]) =>
      Array.from({ length: 250 }, () => {
        const lo = sample();
        const operand = span(lo, lo + random.pick([0, 0, 1e-15, 1e-6, 0.1, 1]) * random.pick([1, Math.abs(lo)]));
        return values(operand) === ENTIRE ? [] : `(${name}, ${text(operand)}, ${text(values(operand))})`;
      }).flat(),
    );
    const printed = expectAccepted(
      'margins',
      `From Coq Require Import PrimFloat.
       From Halfulp Require Import Elementary.
       Open Scope float_scope.
       Definition inside i j := match i, j with Span a b, Span c d => (c <=? a) && (b <=? d) | _, _ => false end.
       Definition rows := [${rows.join(';\n')}].
       Eval vm_compute in (inside pi (${text(PI)}), filter (fun '(g, i, j) => negb (inside (values g i) j)) rows).`,
    );
    expect(rows.length).toBeGreaterThan(1000);
    expect(printed).toContain('= (true, [])');
  });
});

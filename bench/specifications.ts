/** Distances from specifications: the reference set, and the method's error beside Sollya's `supnorm`. */

import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { alternate, halfulp, isInstalled, machine, printTable, scratch, time } from './timing.js';

const RUNS = 3;

const folder = resolve(process.env.HALFULP_CORPUS ?? '../shared', 'sets/spec');
const fieldOf = (output: string, field: string): string =>
  JSON.parse(output).results[0].spec[field.replace('spec.', '')];

console.log(`${machine}\n`);
const rows = readFileSync(join(folder, 'expected.tsv'), 'utf8').trimEnd().split('\n').slice(1);
printTable(
  ['function', 'measure', 'occurs', 'bound', 'ratio', 'seconds', 'to check'],
  rows.map((row) => {
    const [file, name, options, , field, least] = row.split('\t');
    const flags = options.split(' ').flatMap((word) => (word ? word.replace(/^-I/, `-I${folder}/`) : []));
    const words = ['analyze', join(folder, file), '--function', name, ...flags, '--json'];
    const [{ output, seconds }] = alternate(RUNS, [() => halfulp(...words)]);
    halfulp(...words, '--certificates', name);
    const [checked] = alternate(RUNS, [() => halfulp('check', name)]);
    if (!checked.output.includes(': valid')) throw new Error(checked.output);
    const bound = fieldOf(output, field);
    const ratio = (Number(bound) / Number(least)).toFixed(2);
    return [
      name,
      field === 'spec.ulps' ? 'ulps' : 'absolute',
      least,
      bound,
      ratio,
      seconds.toFixed(1),
      checked.seconds.toFixed(1),
    ];
  }),
);

/** Polynomials whose coefficients are exact in binary64, so that both tools are asked the same. */
const POLYNOMIALS = [
  {
    name: "Tang's, for expm1",
    spec: 'expm1(x)',
    range: ['-0.010831', '0.010831'],
    coefficients: ['0', '1', '8388676 / 16777216', '11184876 / 67108864'],
  },
  {
    name: "Taylor's of degree 9, for sin",
    spec: 'sin(x)',
    range: ['-0.75', '0.75'],
    coefficients: [
      '0',
      '1',
      '0',
      '-0x1.5555555555555p-3',
      '0',
      '0x1.1111111111111p-7',
      '0',
      '-0x1.a01a01a01a01ap-13',
      '0',
      '0x1.71de3a556c734p-19',
    ],
  },
];

printTable(
  ['polynomial', 'methodError', 'seconds', 'supnorm', 'seconds'],
  POLYNOMIALS.map(({ name, spec, range, coefficients }) => {
    const polynomial = coefficients.reduceRight((sum, coefficient) => `${coefficient} + x * (${sum})`);
    writeFileSync(join(scratch, 'p.fp'), `p(x in [${range}]) spec ${spec} = ${polynomial}`);
    const [own] = alternate(RUNS, [() => halfulp('analyze', 'p.fp', '--json')]);
    const ours = [name, fieldOf(own.output, 'methodError'), own.seconds.toFixed(2)];
    if (!isInstalled('sollya')) return [...ours, 'not installed', ''];
    const script = `verbosity = 0!; prec = 200!; print(sup(supnorm(${polynomial}, ${spec}, [${range.join('; ')}], absolute, 1/200))); quit;`;
    writeFileSync(join(scratch, 'p.sollya'), script);
    const [peer] = alternate(RUNS, [() => time('sollya', ['p.sollya'])]);
    return [...ours, Number(peer.output.trim().split('\n').at(-1)).toPrecision(6), peer.seconds.toFixed(2)];
  }),
);

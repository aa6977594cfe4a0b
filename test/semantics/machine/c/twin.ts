/** A function of a real project, run by halfulp and by its twin that gcc compiles. */

import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import fc from 'fast-check';
import { parseNumber } from '../../../../src/fp754/decimal.js';
import { Rational } from '../../../../src/fp754/rational.js';
import { toDouble } from '../../../../src/fp754/round.js';
import { readValues } from '../../../../src/pipeline/arguments.js';
import { readBuild } from '../../../../src/pipeline/build.js';
import { runAll } from '../../../../src/pipeline/run.js';
import { readModel } from '../../../../src/pipeline/settings.js';
import { readSource, select, subjectsOf } from '../../../../src/pipeline/source.js';
import { parseInputName } from '../../../../src/semantics/machine/descriptions.js';
import { readC } from '../../../../src/syntax/c/index.js';
import { pathTo } from '../../../../src/syntax/c/types.js';
import { doublesFrom, prototypesIn, withProgram } from '../../../support/gcc.js';
import { graphOf } from './support.js';

async function loadImport(specifier, from) {
  const file = resolve(dirname(from), specifier);
  return existsSync(file) ? { file, text: readFileSync(file, 'utf8') } : undefined;
}

/** halfulp runs library functions correctly rounded, so the twin computes them in binary128. */
const LIBRARY = [
  'sin',
  'cos',
  'tan',
  'asin',
  'acos',
  'atan',
  'exp',
  'log',
  'log10',
  'tanh',
  'cbrt',
  'atan2',
  'pow',
  'hypot',
]
  .flatMap((name) => {
    const operands = /atan2|pow|hypot/.test(name) ? ['x', 'y'] : ['x'];
    const list = (type) => operands.map((operand) => `${type} ${operand}`).join();
    const version = (type, suffix) =>
      `${type} __wrap_${name}${suffix}(${list(type)}) { return ${name}f128(${operands}); }`;
    return [`_Float128 (${name}f128)(${list('_Float128')});`, version('double', ''), version('float', 'f')];
  })
  .join('\n');
const WRAPS = [...LIBRARY.matchAll(/__wrap_(\w+)/g)].map(([, name]) => `-Wl,--wrap=${name}`);
const SCALAR = ['-U__SSE__', '-U__SSE2__', '-U__SSE_MATH__', '-U__SSE2_MATH__', '-U__MMX__'];
const LINKING = ['-fno-builtin', '-ffunction-sections', '-fdata-sections', '-Wl,--gc-sections', ...WRAPS];

/** The C for an input or a result, and the pointers on the way to it. */
function placeOf(name, types) {
  const [root, ...steps] = parseInputName(name.replace(/^return/, 'returned'));
  let [text, type] = [root, types.get(root)];
  const pointers = [];
  const enter = (index) => {
    if (type.kind === 'pointer') pointers.push(text);
    [text, type] = [`${text}[${index}]`, type.to ?? type.element];
  };
  for (const step of steps) {
    if (typeof step === 'number' || type.kind === 'pointer') enter(typeof step === 'number' ? step : 0);
    if (typeof step === 'string') [text, type] = [`${text}.${step}`, pathTo(type, step).at(-1).type];
  }
  while (type.kind === 'pointer' || type.kind === 'array') enter(0);
  return { text, pointers };
}

function driverOf({ file, flags, symbol, types, inputs, results }) {
  const prototypes = prototypesIn(file, flags);
  const declarations = new RegExp(String.raw`[ *]${symbol.name} \(.*/\* \(.*?\) (.*)\*/`).exec(prototypes)[1];
  const [ins, outs] = [inputs, results].map((names) => names.map((name) => placeOf(name, types)));
  const given = symbol.parameters.filter(({ type }) => type.kind === 'pointer').map(({ name }) => name);
  const pointers = new Set([...given, ...[...ins, ...outs].flatMap((place) => place.pointers)]);
  const call = `(${symbol.name})(${symbol.parameters.map(({ name }) => name)});`;
  return `#define main unused_main\n#include "${file}"\n#undef main\n${LIBRARY}
    #define SET(place, value) { __typeof__((void)0, place) v_ = value; __builtin_memcpy((void *)&place, &v_, sizeof v_); }
    long twin_read(int, void *, long) __asm__("read"), twin_write(int, void *, long) __asm__("write");
    int main(void) {
      for (double in_[${ins.length + 1}]; twin_read(0, in_, sizeof in_) > 0;) {
        ${declarations}
        ${[...pointers].map((pointer) => `SET(${pointer}, __builtin_calloc(1, 1 << 14))`).join('\n')}
        ${ins.map(({ text }, i) => `SET(${text}, in_[${i}])`).join('\n')}
        ${symbol.type.result.kind === 'void' ? '' : '__auto_type returned ='} ${call}
        double out_[] = { ${outs.map(({ text }) => text)} };
        twin_write(1, out_, sizeof out_);
      }
    }`;
}

function pointsIn({ inputs, roundings, rounding }, count) {
  const shares = fc.array(fc.noBias(fc.nat(2 ** 30)), { minLength: inputs.length, maxLength: inputs.length });
  return fc.sample(shares, { seed: 1, numRuns: count }).map((point) =>
    inputs.map(({ range, whole }, i) => {
      const [lo, hi] = [toDouble(range.lo), toDouble(range.hi)];
      const x = lo + (hi - lo) * (point[i] / (2 ** 30 + 1));
      return whole ? Math.round(x) : roundings[rounding[i]].format.precision === 24 ? Math.fround(x) : x;
    }),
  );
}

/** How many numbers were compared at `count` random inputs, and those that differ. `words` are flags and further files. */
export async function compareWithGcc(folder, path, name, words, count) {
  const [file, text] = [resolve(folder, path), readFileSync(resolve(folder, path), 'utf8')];
  const values = (flag) => words.filter((word) => word.startsWith(flag)).map((word) => word.slice(2));
  const link = words.filter((word) => !word.startsWith('-')).map((word) => resolve(folder, word));
  const options = {
    file,
    loadImport,
    link,
    include: values('-I').map((each) => resolve(folder, each)),
    define: values('-D'),
  };
  const source = await readSource(text, options);
  const subjects = select(subjectsOf(source), [name]);
  const graph = graphOf(source.program, subjects[0].definition.name);
  const inputs = graph.inputs.map((input) => input.name);
  const points = pointsIn(graph, count);
  const ours = points.map((point) => {
    const at = Object.fromEntries(inputs.map((input, i) => [input, `${Rational.fromDouble(point[i])}`]));
    const [run] = runAll(subjects, [name], readModel({}), readValues(at));
    return run.elements ?? [{ ...run, name: 'return' }];
  });

  const { functions, linker } = await readC(text.replaceAll('\r', ''), { file, loadImport, build: readBuild(options) });
  const symbol = functions.find((each) => each.name === subjects[0].definition.name);
  const types = new Map(
    [...linker.own.scope.names, ...symbol.parameters.map((each) => [each.name, each])].map(([key, { type }]) => [
      key,
      type,
    ]),
  );
  types.set('returned', symbol.type.result);
  const results = [...new Set(ours.flat().map((element) => element.name))];
  const isReturned = !graph.premises.noOverlap;
  const paths = results.map((result) =>
    isReturned && result !== 'return' ? `return.${result}`.replace('.[', '[') : result,
  );
  const flags = [
    ...options.include.map((each) => `-I${each}`),
    ...options.define.map((each) => `-D${each}`),
    ...SCALAR,
  ];
  const driver = driverOf({ file, flags, symbol, types, inputs, results: paths });
  const fed = new Uint8Array(Float64Array.from(points.flatMap((point) => [...point, 0])).buffer);
  const theirs = withProgram(driver, [...flags, ...LINKING, ...link], (program) => doublesFrom(program, fed));
  const isSet = ({ float }) => float !== 'absent';
  const pairs = ours.flatMap((elements, i) =>
    elements.filter(isSet).map(({ name: result, float }) => ({
      ...{ point: points[i], result, theirs: theirs[i * results.length + results.indexOf(result)] },
      ours: float !== null && parseNumber(float) ? toDouble(parseNumber(float)) : Number(float ?? Number.NaN),
    })),
  );
  return { compared: pairs.length, differences: pairs.filter((pair) => pair.ours !== pair.theirs) };
}

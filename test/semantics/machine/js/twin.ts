/** A function of a real library, run by halfulp and by Node. */

import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { parseNumber } from '../../../../src/fp754/decimal.js';
import { Rational } from '../../../../src/fp754/rational.js';
import { toDouble } from '../../../../src/fp754/round.js';
import { Loader } from '../../../../src/node/sources.js';
import { analyzeFunction } from '../../../../src/pipeline/analyze-function.js';
import { readValues } from '../../../../src/pipeline/arguments.js';
import { withFileNames } from '../../../../src/pipeline/names.js';
import { runAll } from '../../../../src/pipeline/run.js';
import { readModel, readSettings, unfoldSettings } from '../../../../src/pipeline/settings.js';
import { select, subjectsOf } from '../../../../src/pipeline/source.js';
import { parseInputName } from '../../../../src/semantics/machine/descriptions.js';
import { unfold } from '../../../../src/semantics/unfold/index.js';

/** Evaluates `call` at the end of the file, with the file's names and the inputs' in scope. `self` stands for `this`. */
function twinOf(file, names, call) {
  const scope = `{ ${names.map((name) => (name === 'this' ? 'this: self' : name))} }`;
  const contents = `${readFileSync(file, 'utf8')}\n;twins.push((${scope}) => ${call});`;
  const { outputFiles } = buildSync({ stdin: { contents, resolveDir: dirname(file) }, bundle: true, write: false });
  const twins = [];
  new Function('twins', outputFiles[0].text)(twins);
  return twins[0];
}

/** The objects and arrays that hold these inputs. */
function nest(inputs) {
  const roots = {};
  for (const [name, value] of Object.entries(inputs)) {
    const path = parseInputName(name);
    let holder = roots;
    for (const [i, step] of path.slice(0, -1).entries()) {
      holder[step] ??= typeof path[i + 1] === 'number' ? [] : {};
      holder = holder[step];
    }
    holder[path.at(-1)] = value;
  }
  return roots;
}

/** The inputs whose names start with one of `units` are scaled to length one. */
function pointsIn({ inputs }, units, count) {
  const shares = fc.array(fc.noBias(fc.integer({ min: 1, max: 2 ** 30 })), {
    minLength: inputs.length,
    maxLength: inputs.length,
  });
  return fc.sample(shares, { seed: 1, numRuns: count }).map((point) => {
    const entries = inputs.map(({ name, range, whole }, i) => {
      const [lo, hi] = [toDouble(range.lo), toDouble(range.hi)];
      const x = lo + (hi - lo) * (point[i] / (2 ** 30 + 1));
      return [name, whole ? Math.round(x) : x];
    });
    for (const unit of units) {
      const parts = entries.filter(([name]) => name.startsWith(unit));
      const length = Math.hypot(...parts.map(([, x]) => x));
      for (const part of parts) part[1] /= length;
    }
    return Object.fromEntries(entries);
  });
}

const numberOf = (text) =>
  text && text !== 'absent' ? (parseNumber(text) ? toDouble(parseNumber(text)) : Number(text)) : undefined;

/**
 * halfulp's analysis, and each number of its runs beside Node's. `call` gives what the function returns; if it writes
 * through its arguments, it gives an object with those.
 */
export async function besideNode(file, name, { call, units = [] }, count) {
  const [source] = await new Loader().load([file]);
  const [subject] = select(withFileNames(subjectsOf(source)), [name]);
  const graph = unfold(source.program, subject.definition, unfoldSettings(readModel({}), 'js', subject.definition));
  const { result } = await analyzeFunction(subject, readSettings({ maxBoxes: 20 }), {}, {});
  const points = pointsIn(graph, units, count);
  const roots = Object.keys(nest(points[0]));
  const twin = twinOf(file, roots, call ?? `${name}(${subject.definition.formals})`);
  const numbers = points.flatMap((point) => {
    const at = Object.entries(point).map(([input, x]) => [input, `${Rational.fromDouble(x)}`]);
    const [run] = runAll([subject], [name], readModel({}), readValues(Object.fromEntries(at)));
    const given = { result: twin(nest(point)) };
    return (run.elements ?? [{ ...run, name: '' }]).map((element) => ({
      ...{ point, name: element.name, float: numberOf(element.float), real: element.real },
      node: parseInputName(`result.${element.name}`.replace(/\.(?=\[|$)/, '')).reduce(
        (part, step) => part?.[step],
        given,
      ),
    }));
  });
  return { result, numbers, callsLibrary: graph.roundings.some(({ kind }) => kind === 'library') };
}

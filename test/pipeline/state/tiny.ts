/** Random steps in tiny formats, and a search of all that they reach. It shares nothing with `src`. */

function randomFrom(seed) {
  let state = Math.imul(seed, 2654435761) >>> 0;
  const unit = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state >>> 8) / 2 ** 24;
  };
  return { unit, pick: (items) => items[Math.floor(unit() * items.length)] };
}

const TO_WHOLE = {
  nearestEven: (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x)),
  toZero: Math.trunc,
  toPositive: Math.ceil,
};

/** With four bits of exponent. It gives NaN for an overflow. */
function rounderOf(precision, mode) {
  return (x) => {
    let ulp = 2 ** (-5 - precision);
    while (Math.abs(x) >= ulp * 2 ** precision && ulp < 1e4) ulp *= 2;
    const rounded = TO_WHOLE[mode](x / ulp) * ulp + 0;
    return Math.abs(rounded) < 256 ? rounded : Number.NaN;
  };
}

/** Each expression has its text, and its value for some variables under a rounding. */
const number = (x) => ({ text: x < 0 ? `(-${-x})` : `${x}`, value: (_, round) => round(x) });
const variable = (name, i) => ({ text: name, value: (variables) => variables[i] });
const infix = (sign, apply) => (a, b) => ({
  text: `(${a.text} ${sign} ${b.text})`,
  value: (variables, round) => round(apply(a.value(variables, round), b.value(variables, round))),
});
const called =
  (name, apply) =>
  (...operands) => ({
    text: `${name}(${operands.map(({ text }) => text).join(', ')})`,
    value: (variables, round) => apply(...operands.map(({ value }) => value(variables, round))),
  });
const [add, sub, mul, div] = [
  infix('+', (a, b) => a + b),
  infix('-', (a, b) => a - b),
  infix('*', (a, b) => a * b),
  infix('/', (a, b) => a / b),
];
const [min, max, abs] = [called('min', Math.min), called('max', Math.max), called('abs', Math.abs)];
const ifBelow = (a, b, first, second) => ({
  text: `(if ${a.text} < ${b.text} then ${first.text} else ${second.text})`,
  value: (variables, round) =>
    (a.value(variables, round) < b.value(variables, round) ? first : second).value(variables, round),
});

export function randomStep(seed) {
  const { unit, pick } = randomFrom(seed);
  const states = ['a', 'b'].slice(0, pick([1, 2, 2])).map(variable);
  const [u, w] = [variable('u', states.length), variable('w', states.length + 1)];
  const size = pick([0.4, 0.6, 0.6, 0.9, 1.3]);
  const coefficient = () => number(Number((size * (2 * unit() - 1)).toFixed(2)));
  const linear = () =>
    states.reduce(
      (sum, state) => pick([add, sub])(sum, mul(coefficient(), state)),
      pick([u, mul(u, w), mul(coefficient(), u)]),
    );
  const limit = () => pick([0.75, 1.3, 3]);
  const shapes = [
    ...[linear, linear, linear, () => pick(states)],
    () => max(number(-limit()), min(number(limit()), linear())),
    () => ifBelow(w, number(0.5), pick([number(1), u]), linear()),
    () => ifBelow(pick(states), pick([u, number(0.3)]), linear(), linear()),
    () => add(pick(states), mul(mul(number(0.3), u), sub(w, pick(states)))),
    () => div(linear(), add(number(1), abs(pick(states)))),
    () => add(pick(states), mul(number(0.1), w)),
  ];
  const results = [...states.map(() => pick(shapes)()), sub(mul(coefficient(), pick(states)), pick([...states, u]))];
  const ranges = [
    ...states.map(() =>
      pick([
        [0, 0],
        [0, 0],
        [1, 1.5],
        [-3, -3],
      ]),
    ),
    pick([
      [1, 1.5],
      [-1, -0.75],
      [0.5, 0.625],
    ]),
  ];
  const parameters = [...states, u].map(
    ({ text }, i) => `${i < states.length ? 'state ' : ''}${text} in [${ranges[i].join(', ')}]`,
  );
  const [precision, mode] = [
    pick(states.length === 1 ? [4, 5, 6] : [4, 4, 5]),
    pick(['nearestEven', 'nearestEven', 'toZero', 'toPositive']),
  ];
  const round = rounderOf(precision, mode);
  const valuesIn = ([lo, hi]) => [...new Set(Array.from({ length: 257 }, (_, i) => round(lo + ((hi - lo) * i) / 256)))];
  const tuples = (lists) => lists.reduce((all, list) => all.flatMap((tuple) => list.map((x) => [...tuple, x])), [[]]);
  return {
    source: `f(${parameters.join(', ')}, w: int in [-1, 1]) = (${results.map(({ text }) => text).join(', ')})`,
    options: {
      format: `(float 4 ${4 + precision})`,
      rounding: mode,
      steps: pick([undefined, undefined, undefined, 3, 90]),
    },
    starts: tuples(ranges.slice(0, -1).map(valuesIn)),
    inputs: tuples([valuesIn(ranges.at(-1)), [-1, 0, 1]]),
    call: (variables, isFloat) => results.map(({ value }) => value(variables, isFloat ? round : (x) => x)),
  };
}

const DIRECTIONS = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
  [1, 1],
  [-1, -1],
  [1, -1],
  [-1, 1],
];

/** The real states of a loop that drifts never stop moving. */
const MOST_CALLS = 50_000;

/**
 * Gives every input to every float state that is reached. The real states that go with one are endless, so it follows
 * those that are furthest out in each direction, until none moves. For each result it gives the largest error and the
 * extreme real values, or nothing if a run overflows.
 */
export function explore({ starts, inputs, call, options: { steps = 200 } }) {
  const count = starts[0].length;
  const directions = DIRECTIONS.slice(0, count === 1 ? 2 : 8);
  const records = new Map();
  const seen = Array.from({ length: count + 1 }, () => ({ error: 0, lo: Infinity, hi: -Infinity }));
  let frontier = starts.map((start) => [start, start]);
  for (let step = 0, calls = 0; step < steps && frontier.length > 0 && calls < MOST_CALLS; step++) {
    calls += frontier.length * inputs.length;
    const next = new Map();
    for (const [float, real] of frontier) {
      for (const input of inputs) {
        const [f, r] = [call([...float, ...input], true), call([...real, ...input], false)];
        if (f.some(Number.isNaN)) return undefined;
        seen.forEach((each, i) => {
          each.error = Math.max(each.error, Math.abs(f[i] - r[i]));
          each.lo = Math.min(each.lo, r[i]);
          each.hi = Math.max(each.hi, r[i]);
        });
        const key = f[0] * 2 ** 32 + (count > 1 ? f[1] * 2 ** 10 : 0);
        if (!records.has(key))
          records.set(
            key,
            directions.map(() => -Infinity),
          );
        const furthest = records.get(key);
        directions.forEach(([p, q], d) => {
          const reach = p * r[0] + (count > 1 ? q * r[1] : 0);
          if (!(reach > furthest[d] + 1e-3)) return;
          furthest[d] = reach;
          next.set(`${key} ${d}`, [f.slice(0, count), r.slice(0, count)]);
        });
      }
    }
    frontier = [...new Map([...next.values()].map((pair) => [pair.join(), pair])).values()];
  }
  return seen;
}

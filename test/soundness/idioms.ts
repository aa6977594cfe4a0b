/** Shapes of everyday code, around any operands. Each is one that some rule for relations or edges is there for. */

const times = (...factors) => factors.reduce((product, factor) => ['*', product, factor]);
const plus = (...terms) => terms.reduce((sum, term) => ['+', sum, term]);
const size = (x) => ['fabs', x];
const clamp = (x) => ['fmin', '1', ['fmax', '-1', x]];
const larger = (x, y) => ['if', ['<', x, y], y, x];
const smaller = (x, y) => ['if', ['>=', x, y], y, x];

/** Three steps from `start`, each of which may be the last, and then one more. */
function iteration(start, { step, next, tolerance }, name, steps = 3) {
  const [d, r] = [`${name}d${steps}`, `${name}r${steps}`];
  if (steps === 0) return next(start, step(start));
  const rest = iteration(r, { step, next, tolerance }, name, steps - 1);
  return ['let', [[d, step(start)]], ['let', [[r, next(start, d)]], ['if', ['<', size(d), tolerance], r, rest]]];
}

/** Each takes the names of three numbers, a numeral, and the random source. */
export const IDIOMS = {
  'repeated factors': (p, q, s, k, { pick }) =>
    pick([
      ['sqrt', times(size(k), p, p)],
      ['sqrt', plus(times(s, s), times(p, q, p, q))],
      times(k, p, q, p),
      times(['/', p, plus('1', size(q))], ['-', p]),
    ]),
  'a norm': (p, q, s, _, { pick }) => {
    const squares = plus(times(p, p), times(q, q));
    const length = pick([['sqrt', squares], ['hypot', p, q], plus(size(p), size(q)), ['fmax', size(p), size(q)]]);
    const isZero = pick([
      ['==', length, '0'],
      ['<=', length, '0'],
      ['==', squares, '0'],
    ]);
    return pick([
      length,
      ['if', isZero, '0', ['/', pick([p, plus(p, q), times(p, s), times(p, q), ['sin', p]]), length]],
      times(p, ['if', isZero, squares, ['/', '1', length]]),
      ['/', p, ['if', isZero, '1', length]],
      ['if', isZero, '0', ['/', times(p, pick([p, q])), squares]],
    ]);
  },
  'a norm that rounding makes': (p, q, s, k, { pick }) => {
    const [x, y, l] = ['x', 'y', 'l'].map((suffix) => `${p}${suffix}`);
    const squares = plus(times(x, x), times(y, y));
    const use = pick([
      ['if', ['==', l, '0'], '0', ['/', pick([x, plus(times(k, x), y), times(x, y)]), l]],
      times(x, ['if', ['>', l, '0'], ['/', '1', l], l]),
      ['if', ['==', l, '0'], '0', clamp(['/', plus(times(s, x), y), l])],
    ]);
    const length = pick([squares, ['sqrt', squares], ['hypot', x, y], ['fmax', size(x), size(y)]]);
    const second = pick([times(q, s), ['-', times(s, '0.3'), p]]);
    return ['let', [[x, ['-', times(p, k), q]]], ['let', [[y, second]], ['let', [[l, length]], use]]];
  },
  'a guard': (p, q, s, k, { pick }) =>
    pick([
      ['/', s, ['if', ['<', size(p), size(k)], size(k), p]],
      ['if', ['or', ['==', p, '0'], ['==', p, '1']], '0', ['/', times(p, ['-', '1', p]), ['fmin', p, ['-', '1', p]]]],
      ['if', ['==', p, q], '0', clamp(['/', s, ['-', q, p]])],
      ['if', ['>', times(p, q), '0'], clamp(['log', size(p)]), s],
      ['if', ['==', p, '0'], '1', ['/', [pick(['sin', 'atan', 'expm1', 'tanh']), p], p]],
      ['if', ['<', ['floor', p], '1'], ['sqrt', ['-', ['floor', p]]], plus(['floor', p], q)],
    ]),
  'a short divisor': (p, q, _, __, { pick }) => [
    '/',
    pick([p, times(p, q)]),
    pick(['3', '-6', '5', '0.75', '10', plus('1', size(['floor', q]))]),
  ],
  'a funnel': (p, q, s, _, { pick }) => times(s, [pick(['sin', 'cos', 'atan']), [pick(['-', '*']), p, q]]),
  'a whole part': (p, q, _, k, { pick }) => {
    const whole = [pick(['floor', 'ceil', 'trunc', 'round', 'nearbyint']), times(p, '4')];
    return pick([
      ['let', [[`${p}w`, times(p, '4')]], ['-', `${p}w`, whole.with(1, `${p}w`)]],
      ['fmod', pick([whole, p]), pick(['3', '1.5', plus('1', size(['floor', q]))])],
      [
        pick(['floor', 'ceil', 'trunc', 'round']),
        pick([times(whole, k), ['/', whole, '3'], plus(times(whole, '0.1'), k)]),
      ],
      ['if', [pick(['<', '==']), times(whole, '0.1'), '0.3'], p, q],
    ]);
  },
  'a wrap': (p, q, _, k, { pick }) => {
    const [period, x] = [pick(['0.5', '1', '1.5', '3']), times(p, k)];
    return pick([
      ['let', [[`${p}m`, ['fmod', x, period]]], ['if', ['<', `${p}m`, '0'], plus(`${p}m`, period), `${p}m`]],
      ['-', x, times(period, ['floor', ['/', x, period]])],
      plus(times('2', ['remainder', x, period]), q),
      size(['-', ['fmod', size(x), period], times('0.5', period)]),
      size(['remainder', x, period]),
      ['atan2', ['-', x, q], ['-', '-0.5', size(q)]],
    ]);
  },
  'a choice': (p, q, s, _, { pick }) => {
    const most = pick([['fmax', ['fmax', p, q], s], larger(larger(p, q), s)]);
    const least = pick([['fmin', p, q], smaller(p, q)]);
    const [first, second, third] = [p, q, s].map((x) => ['exp', ['-', x, most]]);
    return pick([
      ['sqrt', ['-', most, pick([p, least])]],
      ['-', least, s],
      ['if', ['==', most, least], '0', ['/', ['-', pick([p, q, s]), pick([q, least])], ['-', most, least]]],
      ['/', first, plus(first, second, third)],
    ]);
  },
  'an edge': (p, q, _, k, { pick }) =>
    pick([
      [pick(['acos', 'asin']), clamp(times(p, q))],
      ['acosh', plus('1', times(p, p))],
      ['sqrt', size(['-', '1', pick([times(p, p), times(p, q), ['/', p, plus('1', size(q))]])])],
      ['cbrt', ['-', p, q]],
      ['pow', size(['-', p, k]), pick(['0.3', '0.5', size(clamp(q))])],
      ['atan2', pick([size(['-', p, k]), times(p, p)]), q],
      ['sqrt', plus(size(p), ['-', '0.3', '0.3001'])],
      ['acos', plus(clamp(p), ['-', '0.3001', '0.3'])],
    ]),
  'a relative error': (p, q, s, k, { pick }) =>
    pick([
      plus(times(size(p), size(q)), times(s, s), size(k)),
      ['/', times(p, q), plus(size(s), '0.1')],
      [pick(['log', 'log2', 'sqrt']), plus(times(p, p), '0.01')],
      ['exp', ['-', times(p, p, size(k))]],
      times([pick(['sin', 'atan', 'sinh']), times(p, k)], q),
      times(p, ['-', '1', times(p, p)]),
      ['if', ['<', times(p, q), '0'], k, s],
    ]),
  'a linear step': (p, q, s, k, { pick }) =>
    pick([
      plus(p, times(k, ['-', plus(q, s), times('2', p)])),
      plus(p, times(['-', q, p], s)),
      ['-', p, ['/', ['-', p, q], plus('2', size(s))]],
      ['-', ['sqrt', plus(size(p), k, size(k))], ['sqrt', size(p)]],
    ]),
  'an exit': (p, q, _, __, { pick }) => {
    const tolerance = pick(['0.01', '0.1', '0.25']);
    const c = plus('1', size(p));
    const newton = { step: (r) => ['/', ['-', times(r, r), c], times('2', r)], next: (r, d) => ['-', r, d] };
    const damped = { step: (r) => ['-', p, times('0.7', r)], next: (r, d) => plus(r, ['/', d, pick(['1', '1.5'])]) };
    const map = (r) => plus(p, times('0.3', ['atan', r]));
    const fixed = { step: (r) => ['-', map(r), r], next: map };
    return pick([
      () => iteration(c, { ...newton, tolerance }, p),
      () => iteration(q, { ...pick([damped, fixed]), tolerance }, p),
    ])();
  },
  'another spelling': (p, q, s, k, { pick }) => {
    const expanded = plus(times(q, p), times(p, s));
    const test = pick([
      ['>', times(p, plus(q, s)), size(k)],
      ['!=', times('2', p, plus(q, s)), '0'],
    ]);
    return ['if', test, pick([clamp(['/', '1', expanded]), ['fmin', ['-', k, expanded], q]]), s];
  },
};

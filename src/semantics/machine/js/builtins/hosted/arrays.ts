/** The methods of arrays. Typed arrays share those in `lists`. */

export const ARRAYS = `
// What a method makes of an array is of that array's class.
function like(list, made, length, isCut) {
  if (!isArray(list) || list.constructor === Array) return made;
  const own = copy(new list.constructor(length), 0, made);
  if (isCut) own.length = made.length;
  return own;
}
// A hole is copied as a hole.
function copy(to, start, from) {
  for (let i = 0; i < from.length; i++) if (i in from) to[start + i] = from[i]; else delete to[start + i];
  return to;
}
function partOf(list, from, to) {
  const count = max(to - from, 0), made = new Array(count);
  for (let i = 0; i < count; i++) if (from + i in list) made[i] = list[from + i];
  return made;
}
function replace(list, from, to, items) {
  const removed = partOf(list, from, to), rest = partOf(list, to, list.length);
  list.length = from + items.length + rest.length;
  copy(list, from, items);
  copy(list, from + items.length, rest);
  return removed;
}
// As \`this\`, a list has a length that is known.
function append(made) {
  for (let i = 0; i < this.length; i++) if (i in this) made.push(this[i]); else made.length++;
}
// Stable, and its comparisons do not depend on one another's outcomes: each is one conditional.
function arrange(list, precedes) {
  let count = 0;
  const n = list.length;
  for (let i = 0; i < n; i++) if (i in list) list[count++] = list[i];
  for (let i = count; i < n; i++) delete list[i];
  for (let end = 1; end < count; end++) {
    for (let i = end; i > 0; i--) {
      const x = list[i - 1], y = list[i];
      if (y !== undefined && (x === undefined || precedes(y, x))) { list[i - 1] = y; list[i] = x; }
    }
  }
  return list;
}
function position(index, length, otherwise) {
  if (index === undefined) return otherwise;
  const i = trunc(index);
  return i < 0 ? max(length + i, 0) : min(i, length);
}
function mapped(f, self) {
  const made = [];
  for (let i = 0, n = trunc(this.length ?? 0); i < n; i++) made[i] = f ? f.call(self, this[i], i) : this[i];
  return made;
}

const lists = {
  at(index) { const i = +trunc(index); return this[i < 0 ? this.length + i : i]; },
  forEach(f, self) {
    for (let i = 0, n = this.length; i < n; i++) if (i in this) f.call(self, this[i], i, this);
  },
  map(f, self) {
    const n = this.length, made = new Array(n);
    for (let i = 0; i < n; i++) if (i in this) made[i] = f.call(self, this[i], i, this);
    return like(this, made, n);
  },
  filter(f, self) {
    const kept = [];
    lists.forEach.call(this, (x, i) => { if (f.call(self, x, i, this)) kept.push(x); });
    return like(this, kept, 0);
  },
  reduce(f, ...start) {
    let i = 0, total = start[0];
    const n = this.length;
    if (start.length === 0) {
      while (i < n && !(i in this)) i++;
      if (i === n) throw new TypeError();
      total = this[i++];
    }
    for (; i < n; i++) if (i in this) total = f(total, this[i], i, this);
    return total;
  },
  reduceRight(f, ...start) {
    let i = this.length - 1, total = start[0];
    if (start.length === 0) {
      while (i >= 0 && !(i in this)) i--;
      if (i < 0) throw new TypeError();
      total = this[i--];
    }
    for (; i >= 0; i--) if (i in this) total = f(total, this[i], i, this);
    return total;
  },
  findIndex(f, self) {
    for (let i = 0, n = this.length; i < n; i++) if (f.call(self, this[i], i, this)) return i;
    return -1;
  },
  findLastIndex(f, self) {
    for (let i = this.length - 1; i >= 0; i--) if (f.call(self, this[i], i, this)) return i;
    return -1;
  },
  find(f, self) {
    for (let i = 0, n = this.length; i < n; i++) { const x = this[i]; if (f.call(self, x, i, this)) return x; }
    return undefined;
  },
  findLast(f, self) {
    for (let i = this.length - 1; i >= 0; i--) { const x = this[i]; if (f.call(self, x, i, this)) return x; }
    return undefined;
  },
  some(f, self) {
    for (let i = 0, n = this.length; i < n; i++) if (i in this && f.call(self, this[i], i, this)) return true;
    return false;
  },
  every(f, self) {
    for (let i = 0, n = this.length; i < n; i++) if (i in this && !f.call(self, this[i], i, this)) return false;
    return true;
  },
  indexOf(x, from) {
    for (let n = this.length, i = +position(from, n, 0); i < n; i++) if (i in this && this[i] === x) return i;
    return -1;
  },
  lastIndexOf(x, from = -1) {
    const n = this.length, last = trunc(from);
    for (let i = last < 0 ? n + last : +min(last, n - 1); i >= 0; i--) if (i in this && this[i] === x) return i;
    return -1;
  },
  includes(x, from) {
    for (let n = this.length, i = +position(from, n, 0); i < n; i++) if (same(this[i], x)) return true;
    return false;
  },
  slice(start, end) {
    const n = this.length, made = partOf(this, position(start, n, 0), position(end, n, n));
    return like(this, made, made.length, true);
  },
  fill(x, start, end) {
    for (let n = this.length, i = +position(start, n, 0), to = position(end, n, n); i < to; i++) this[i] = x;
    return this;
  },
  copyWithin(target, start, end) {
    const n = this.length, to = position(target, n, 0), from = position(start, n, 0);
    copy(this, to, partOf(this, from, min(position(end, n, n), from + n - to)));
    return this;
  },
  reverse() {
    const n = this.length, made = new Array(n);
    for (let i = 0; i < n; i++) if (i in this) made[n - 1 - i] = this[i];
    copy(this, 0, made);
    return this;
  },
  sort(order) {
    const precedes = order ? (x, y) => order(x, y) < 0 : (x, y) => \`\${x}\` < \`\${y}\`;
    return arrange(this, (x, y) => withoutEffects(precedes, x, y));
  },
  toReversed() { return this.slice().reverse(); },
  toSorted(order) { return this.slice().sort(order); },
  with(index, x) {
    const made = this.slice(), i = trunc(index) < 0 ? made.length + trunc(index) : +trunc(index);
    if (i < 0 || i >= made.length) throw new RangeError();
    made[i] = x;
    return made;
  },
  join(separator = ',') {
    let text = '';
    for (let i = 0; i < this.length; i++) text += \`\${i > 0 ? separator : ''}\${this[i] ?? ''}\`;
    return text;
  },
  toString() { return this.join(); },
  keys() { return iterate(this, (i) => i); },
  values,
  entries() { return iterate(this, (i) => [i, this[+i]]); },
};

install(Array.prototype, lists);
install(Array.prototype, {
  push(...items) {
    for (let i = 0; i < items.length; i++) { const n = this.length; this[n] = items[i]; this.length = n + 1; }
    return this.length;
  },
  pop() {
    const n = this.length;
    if (n === 0) return undefined;
    const last = this[n - 1];
    this.length = n - 1;
    return last;
  },
  splice(start, count, ...items) {
    const n = this.length, from = position(start, n, 0);
    const to = arguments.length === 1 ? n : min(from + max(trunc(count ?? 0), 0), n);
    return like(this, replace(this, from, to, items), to - from, true);
  },
  shift() { return this.length === 0 ? undefined : replace(this, 0, 1, [])[0]; },
  unshift(...items) { replace(this, 0, 0, items); return this.length; },
  concat(...others) {
    const made = [];
    for (const x of [this, ...others]) if (isArray(x)) append.call(x, made); else made.push(x);
    return like(this, made, 0, true);
  },
  flat(depth = 1) {
    const made = [];
    this.forEach((x) => { if (depth > 0 && isArray(x)) made.push(...x.flat(depth - 1)); else made.push(x); });
    return like(this, made, 0);
  },
  flatMap(f, self) { return this.map(f, self).flat(); },
});
install(Array, {
  of(...items) { return items; },
  from(source, f, self) {
    const isList = typeof source !== 'string' && (source[Symbol.iterator] ?? values) === values;
    return mapped.call(isList ? source : [...source], f, self);
  },
});
`;

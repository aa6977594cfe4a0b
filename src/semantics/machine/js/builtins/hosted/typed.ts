/** The methods in which typed arrays differ from others. */

export const TYPED_ARRAYS = `
install(TypedArray.prototype, {
  ...lists,
  map(f, self) { return new this.constructor(lists.map.call(this, f, self)); },
  filter(f, self) { return new this.constructor(lists.filter.call(this, f, self)); },
  slice(start, end) { return new this.constructor(lists.slice.call(this, start, end)); },
  // -0 comes before 0, and a NaN last.
  sort(order) {
    if (order) return lists.sort.call(this, order);
    const hasSigns = lists.some.call(this, showsSignOfZero);
    return arrange(this, (x, y) => x < y || (y !== y && x === x) || (hasSigns && x === y && signOf(x) < signOf(y)));
  },
  set(from, offset = 0) {
    const items = Array.from(from);
    if (offset < 0 || offset + items.length > this.length) throw new RangeError();
    for (let i = 0; i < items.length; i++) this[trunc(offset) + i] = items[i];
  },
  subarray(start, end) {
    const n = this.length, from = position(start, n, 0), count = max(position(end, n, n) - from, 0);
    return new this.constructor(this.buffer, this.byteOffset + from * this.BYTES_PER_ELEMENT, count);
  },
});
install(TypedArray, {
  of(...items) { return new this(items); },
  from(source, f, self) { return new this(Array.from(source, f, self)); },
});
`;

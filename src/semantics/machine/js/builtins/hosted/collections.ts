/** `Map`, `Set` and their weak kinds. */

export const COLLECTIONS = `
// An entry that is deleted keeps its place, for the iterators that are under way.
const DELETED = Symbol();
class Map {
  #keys = [];
  #values = [];
  constructor(entries) { for (const [key, value] of entries ?? []) this.set(key, value); }
  #find(key) { return this.#keys.findIndex((each) => same(each, key)); }
  #iterate(item) { return iterate(this.#keys, item, (i) => this.#keys[+i] !== DELETED); }
  get size() { return this.#keys.reduce((count, key) => (key === DELETED ? count : count + 1), 0); }
  has(key) { return this.#find(key) >= 0; }
  get(key) { const i = +this.#find(key); return i < 0 ? undefined : this.#values[i]; }
  set(key, value) {
    const i = +this.#find(key);
    if (i >= 0) this.#values[i] = value;
    else { this.#keys.push(key); this.#values.push(value); }
    return this;
  }
  delete(key) {
    const i = +this.#find(key);
    if (i >= 0) this.#keys[i] = DELETED;
    return i >= 0;
  }
  clear() { this.#keys.fill(DELETED); }
  keys() { return this.#iterate((i) => this.#keys[+i]); }
  values() { return this.#iterate((i) => this.#values[+i]); }
  entries() { return this.#iterate((i) => [this.#keys[+i], this.#values[+i]]); }
  forEach(f, self) { for (const [key, value] of this.entries()) f.call(self, value, key, this); }
  [Symbol.iterator]() { return this.entries(); }
}
class Set {
  #map = new Map();
  constructor(items) { for (const item of items ?? []) this.add(item); }
  get size() { return this.#map.size; }
  has(item) { return this.#map.has(item); }
  add(item) { this.#map.set(item, item); return this; }
  delete(item) { return this.#map.delete(item); }
  clear() { this.#map.clear(); }
  keys() { return this.#map.keys(); }
  values() { return this.#map.keys(); }
  entries() { return this.#map.entries(); }
  forEach(f, self) { this.#map.forEach((item) => f.call(self, item, item, this)); }
  [Symbol.iterator]() { return this.values(); }
}
function weak(key) {
  if (typeof key !== 'symbol' && typeof key !== 'function' && (typeof key !== 'object' || key === null)) throw new TypeError();
  return key;
}
class WeakMap extends Map { set(key, value) { return super.set(weak(key), value); } }
class WeakSet extends Set { add(item) { return super.add(weak(item)); } }
install(globalThis, { Map, Set, WeakMap, WeakSet });
`;

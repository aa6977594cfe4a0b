/** `for...in`, the functions of `Object`, `bind`, and errors. */

export const OBJECTS = `
function keysIn(object) {
  const all = [];
  for (let link = object; typeof link === 'function' || (link && typeof link === 'object'); link = getPrototypeOf(link)) {
    for (const key of keys(link)) if (link === object || !all.includes(key)) all.push(key);
  }
  return typeof object === 'string' ? keys(object) : iterate(all, (i) => all[+i], (i) => all[+i] in object);
}

install(Object, {
  assign(target, ...sources) {
    for (const source of sources) if (source != null) for (const key of allKeys(source)) target[key] = source[key];
    return target;
  },
  values(object) { return keys(object).map((key) => object[key]); },
  entries(object) { return keys(object).map((key) => [key, object[key]]); },
  fromEntries(entries) {
    const made = {};
    for (const [key, value] of entries) made[key] = value;
    return made;
  },
  hasOwn(object, key) { return Object.prototype.hasOwnProperty.call(object, key); },
  defineProperties(object, descriptors) {
    for (const key of keys(descriptors)) defineProperty(object, key, descriptors[key]);
    return object;
  },
  create(prototype, descriptors = {}) { return Object.defineProperties(create(prototype), descriptors); },
});
install(Function.prototype, {
  bind(self, ...first) {
    const f = this;
    const bound = function (...rest) { return new.target ? new f(...first, ...rest) : f.call(self, ...first, ...rest); };
    return defineProperty(bound, 'length', { get: () => max(f.length - first.length, 0) });
  },
});

for (const name of ['Error', 'TypeError', 'RangeError', 'SyntaxError', 'ReferenceError']) {
  const made = function (message, options) {
    const error = new.target ? this : create(made.prototype);
    if (message !== undefined) defineProperty(error, 'message', { value: \`\${message}\`, writable: true });
    if (options?.cause !== undefined) defineProperty(error, 'cause', { value: options.cause, writable: true });
    return error;
  };
  if (name !== 'Error') Object.setPrototypeOf(made.prototype, Error.prototype);
  install(made.prototype, { name, message: '' });
  install(globalThis, { [name]: made });
}
`;

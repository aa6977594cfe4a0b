/** The global object of a program that runs in Node. */

import { done } from '../../task.js';
import { Unknown } from '../../values.js';
import type { Execution } from '../environment.js';
import { unsupported } from '../errors.js';
import { nameOfKey, Obj, UNDEFINED } from '../objects.js';
import { mirror, native, stub } from './define.js';
import { installMath } from './math.js';
import { installReflection } from './reflection.js';
import { installText } from './text.js';
import { installTypedArrays } from './typed.js';

/** The engine's own prototypes, which say what ours may lack. */
const REAL_PROTOTYPES = {
  ...{ Object: Object.prototype, Function: Function.prototype, Array: Array.prototype, Arguments: {} },
  ...{ Number: Number.prototype, String: String.prototype, Boolean: Boolean.prototype, Symbol: Symbol.prototype },
  ...{ ArrayBuffer: ArrayBuffer.prototype, DataView: DataView.prototype },
  TypedArray: Object.getPrototypeOf(Int8Array.prototype) as object,
};

export type Prototypes = Readonly<Record<keyof typeof REAL_PROTOTYPES, Obj>>;

export function makePrototypes(): Prototypes {
  const root = new Obj(null);
  const entries = Object.keys(REAL_PROTOTYPES).map((name) => [name, name === 'Object' ? root : new Obj(root)] as const);
  for (const [, prototype] of entries) prototype.isPrototype = true;
  return Object.fromEntries(entries) as Prototypes;
}

/** These exist, and cannot be used. The first only read what they are given. */
// biome-ignore format: lists of words
const UNUSABLE = {
  readers: ['BigInt', 'Date', 'RegExp', 'encodeURIComponent', 'decodeURIComponent', 'structuredClone', 'TextEncoder', 'TextDecoder', 'URL'],
  functions: [
    'eval', 'Promise', 'Proxy', 'WeakRef', 'SharedArrayBuffer', 'BigInt64Array', 'BigUint64Array', 'Buffer',
    'setTimeout', 'setInterval', 'setImmediate', 'clearTimeout', 'clearInterval', 'queueMicrotask', 'fetch',
    'AbortController', 'AggregateError', 'Blob', 'EvalError', 'Event', 'EventTarget', 'FinalizationRegistry',
    'MessageChannel', 'URIError', 'URLSearchParams', 'atob', 'btoa', 'decodeURI', 'encodeURI', 'escape', 'unescape',
  ],
  objects: ['Reflect', 'Intl', 'Atomics', 'WebAssembly', 'process', 'performance', 'crypto'],
};

export function installBuiltins(cx: Execution): void {
  const { m, realm } = cx;
  const { global, prototypes } = realm;
  for (const install of [installMath, installText, installReflection, installTypedArrays]) install(cx);
  global.hasVariables = true;
  for (const name of ['globalThis', 'global']) global.define(m, name, global, false);
  global.define(m, 'undefined', UNDEFINED, false);
  for (const name of UNUSABLE.readers) global.define(m, name, stub(cx, name, {}), false);
  for (const name of UNUSABLE.functions) global.define(m, name, stub(cx, name), false);
  const namespace = (name: string): Obj => {
    const object = new Obj(prototypes.Object);
    global.define(m, name, object, false);
    return object;
  };
  for (const name of UNUSABLE.objects)
    namespace(name).supply = (key) => new Unknown(unsupported(`\`${name}.${nameOfKey(key)}\``));
  mirror(cx, namespace('JSON'), 'JSON', JSON, {});
  // What is only printed has no effect on the numbers.
  const print = native(cx, () => done(UNDEFINED));
  namespace('console').supply = () => print;
}

/** To be called once the built-ins that are written in JavaScript are in place. */
export function completeBuiltins(cx: Execution): void {
  for (const [name, real] of Object.entries(REAL_PROTOTYPES)) {
    const isPrimitive = /^(Number|String|Boolean|Symbol)$/.test(name);
    mirror(
      cx,
      cx.realm.prototypes[name as keyof Prototypes],
      `${name}.prototype`,
      real,
      isPrimitive ? {} : { changesSelf: true, isUnknown: true },
    );
  }
}

/** Instances of the compiled sweep. A new one costs as much as a small function's search, so small ones are reused. */

import { WASM } from './compiled.js';
import type { Engine, Host } from './engine.js';

/** What `scripts/compile-sweep.js` adds to the exports. */
interface Lifecycle {
  readonly memory: WebAssembly.Memory;
  /** Gives every global the value that it has in a new instance. */
  resetGlobals(): void;
  /** Runs the modules' top levels. */
  start(): void;
}

/** A memory never shrinks. Up to this size, clearing one is quicker than reserving another. */
const MOST_BYTES = 2 ** 20;
const MOST_IDLE = 4;

/** Node's own decoder is far quicker than a loop that has not been compiled yet. */
function decode(base64: string): Uint8Array<ArrayBuffer> {
  return globalThis.Buffer?.from(base64, 'base64') ?? Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0));
}

let compiled: WebAssembly.Module | undefined;
/** The memory of an instance that has not started. */
let pristine: Uint8Array | undefined;
const idle: Instance[] = [];

export class Instance {
  readonly engine: Engine;
  private readonly lifecycle: Lifecycle;

  /** One that is as good as new. Missing if the system will not reserve the addresses for its memory. */
  static acquire(host: Host): Instance | undefined {
    try {
      const instance = idle.pop()?.reset() ?? new Instance();
      instance.host = host;
      instance.lifecycle.start();
      return instance;
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  private host: Host | undefined;

  private constructor() {
    const current = (): Host => this.host as Host;
    const host: Host = {
      considers: (conditional, real, float) => current().considers(conditional, real, float),
      excuses: (node) => current().excuses(node),
      onHazard: (node, fault, run) => current().onHazard(node, fault, run),
      onGuard: (condition) => current().onGuard(condition),
      onFlip: (test, margin, jump) => current().onFlip(test, margin, jump),
      onOutOfMemory: () => current().onOutOfMemory(),
      powerOfTen: (exponent, upper) => current().powerOfTen(exponent, upper),
      decimalExponent: (size) => current().decimalExponent(size),
      roundDecimal: (rounding, x, mode, upper) => current().roundDecimal(rounding, x, mode, upper),
    };
    compiled ??= new WebAssembly.Module(decode(WASM));
    const { exports } = new WebAssembly.Instance(compiled, { host: { ...host } });
    this.engine = exports as unknown as Engine;
    this.lifecycle = exports as unknown as Lifecycle;
    pristine ??= this.bytes.slice();
  }

  /** Its holder must never call the engine again. */
  release(): void {
    this.host = undefined;
    if (idle.length < MOST_IDLE && this.bytes.length <= MOST_BYTES) idle.push(this);
  }

  private get bytes(): Uint8Array {
    return new Uint8Array(this.lifecycle.memory.buffer);
  }

  private reset(): this {
    const start = pristine as Uint8Array;
    this.bytes.fill(0, start.length).set(start);
    this.lifecycle.resetGlobals();
    return this;
  }
}

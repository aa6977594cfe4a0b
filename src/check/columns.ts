/** The graph's columns of varints. The schema describes their coding. */

import { BinaryReader } from '@bufbuild/protobuf/wire';
import { DAMAGED, decoding } from './envelope.js';
import { insist } from './statement.js';

export const HISTORY = 16;

/** One field of the latest nodes of each op. */
export class History {
  private readonly fields = new Int32Array(256 * HISTORY);
  private readonly counts = new Int32Array(256);

  get(op: number, back: number): number {
    return this.fields[op * HISTORY + ((this.counts[op] - 1 - back) & (HISTORY - 1))];
  }

  push(op: number, field: number): void {
    this.fields[op * HISTORY + (this.counts[op]++ & (HISTORY - 1))] = field;
  }
}

export function readColumn(bytes: Uint8Array, size: number): Int32Array {
  const reader = new BinaryReader(bytes);
  const column = new Int32Array(size);
  decoding(() => {
    for (let n = 0; n < size; n++) column[n] = reader.sint32();
  });
  insist(reader.pos === bytes.length, DAMAGED);
  return column;
}

export function readOperands(bytes: Uint8Array, ops: Uint8Array): Int32Array {
  const column = readColumn(bytes, ops.length);
  const history = new History();
  for (let n = 0; n < ops.length; n++) {
    column[n] = history.get(ops[n], column[n] & (HISTORY - 1)) + Math.floor(column[n] / HISTORY);
    history.push(ops[n], column[n]);
  }
  return column;
}

/** Storage. A graph has an instance of the module to itself, so nothing is ever freed. */

import { onOutOfMemory } from './host';

const PAGE: u64 = 65536;
/** The most that the allocator gives at once, and room for its header. */
const LARGEST_BLOCK: u64 = (1 << 30) - 64;
const OVERHEAD: u64 = 64;

/** The address of `count` records of `size` bytes, all zero. Pages that are never touched cost nothing. */
export function allocate(count: i32, size: usize): usize {
  const bytes = u64(count) * u64(size);
  const held = u64(memory.size());
  const wanted = (u64(heap.alloc(0)) + bytes + OVERHEAD) / PAGE + 1;
  const fits = wanted <= held || memory.grow(i32(wanted - held / 2)) >= 0 || memory.grow(i32(wanted - held)) >= 0;
  if (!fits || bytes > LARGEST_BLOCK) onOutOfMemory();
  return heap.alloc(usize(bytes));
}

/** A record whose fields are all zero. */
export function blank<T>(): T {
  return changetype<T>(allocate(1, offsetof<T>()));
}

export function copyOf<T>(record: T): T {
  const copy = blank<T>();
  memory.copy(changetype<usize>(copy), changetype<usize>(record), offsetof<T>());
  return copy;
}

/** The room that a record takes in an array, in which its intervals stay aligned. */
function stride<T>(): usize {
  return (offsetof<T>() + 15) & ~15;
}

/** Records side by side. */
@unmanaged
@final
export class Table<T> {
  static of<T>(count: i32): Table<T> {
    return changetype<Table<T>>(allocate(count, stride<T>()));
  }

  static bytes<T>(count: i32): usize {
    return usize(count) * stride<T>();
  }

  at(index: i32): T {
    return changetype<T>(changetype<usize>(this) + Table.bytes<T>(index));
  }
}

/** A table that grows. A record is valid until the next `push`. */
@final
export class Stack<T> {
  length: i32 = 0;
  private capacity: i32 = 16;
  private records: Table<T> = Table.of<T>(16);

  at(index: i32): T {
    return this.records.at(index);
  }

  /** Gives the new record, for the caller to fill. */
  push(): T {
    if (this.length === this.capacity) this.grow();
    return this.at(this.length++);
  }

  pop(): T {
    return this.at(--this.length);
  }

  private grow(): void {
    const records = Table.of<T>(2 * this.capacity);
    memory.copy(changetype<usize>(records), changetype<usize>(this.records), Table.bytes<T>(this.length));
    this.records = records;
    this.capacity *= 2;
  }
}

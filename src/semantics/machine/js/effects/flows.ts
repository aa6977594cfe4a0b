/** Sets that only grow, with work that is done once for each member: the engine of a points-to analysis. */

const NONE: never[] = [];

export class Flow<Item> {
  /** Most flows stay empty, so these are made when they get their first member. */
  items: Item[] = NONE;
  successors: Flow<Item>[] = NONE;
  listeners: ((item: Item) => void)[] = NONE;
  /** The same items, once they are many. */
  index?: Set<Item>;
  /** How many of them the successors and the listeners have had. */
  delivered = 0;

  /** `narrow` gives what is to stand for an item here. That keeps the work linear in the program. */
  constructor(readonly narrow?: (item: Item, flow: Flow<Item>) => Item) {}

  has(item: Item): boolean {
    return this.index ? this.index.has(item) : this.items.includes(item);
  }
}

function appended<T>(list: T[], member: T): T[] {
  if (list === NONE) return [member];
  list.push(member);
  return list;
}

const MOST_UNINDEXED = 16;
/** What a connection counts, in deliveries. */
const CONNECTING_WORK = 4;

export class Flows<Item> {
  private readonly pending: (Flow<Item> | (() => void))[] = [];

  /** How many more deliveries it may make before it gives up. */
  private work: number;

  constructor(private readonly allowance: number) {
    this.work = allowance;
  }

  get spent(): number {
    return this.allowance - this.work;
  }

  add(flow: Flow<Item>, given: Item): void {
    this.work--;
    if (flow.has(given)) return;
    const item = flow.narrow ? flow.narrow(given, flow) : given;
    if (item !== given && flow.has(item)) return;
    if (flow.delivered === flow.items.length) this.pending.push(flow);
    flow.items = appended(flow.items, item);
    if (flow.index) flow.index.add(item);
    else if (flow.items.length > MOST_UNINDEXED) flow.index = new Set(flow.items);
  }

  /** Calls `listener` for each item that the flow has or will get. */
  each(flow: Flow<Item>, listener: (item: Item) => void): void {
    const { delivered } = flow;
    flow.listeners = appended(flow.listeners, listener);
    this.work -= CONNECTING_WORK + delivered;
    if (delivered === 0) return;
    this.later(() => {
      for (let i = 0; i < delivered; i++) listener(flow.items[i]);
    });
  }

  pipe(from: Flow<Item>, to: Flow<Item>): void {
    if (from === to) return;
    this.work -= CONNECTING_WORK;
    from.successors = appended(from.successors, to);
    for (let i = 0; i < from.delivered; i++) this.add(to, from.items[i]);
  }

  later(task: () => void): void {
    this.pending.push(task);
  }

  /** Whether it came to rest within its allowance. */
  solve(): boolean {
    while (this.pending.length > 0 && this.work > 0) {
      for (const next of this.pending.splice(0)) {
        if (next instanceof Flow) this.deliver(next);
        else next();
      }
    }
    return this.pending.length === 0 && this.work > 0;
  }

  /** Whatever is connected meanwhile catches up by itself. */
  private deliver(flow: Flow<Item>): void {
    while (flow.delivered < flow.items.length && this.work > 0) {
      const item = flow.items[flow.delivered++];
      const { successors, listeners } = flow;
      const [piped, listening] = [successors.length, listeners.length];
      for (let i = 0; i < piped; i++) this.add(successors[i], item);
      for (let i = 0; i < listening; i++) listeners[i](item);
      this.work -= listening;
    }
  }
}

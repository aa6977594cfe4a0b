/** What is not run may still have effects. Whatever it may write becomes unknown. */

import type { Node } from '@babel/types';
import type { Location } from '../../../../syntax/program.js';
import type { Source } from '../../../../syntax/script/source.js';
import { Refusal } from '../../../refusal.js';
import { Journal } from '../../heap.js';
import { run, type Task } from '../../task.js';
import { Unknown, type Value } from '../../values.js';
import { Bytes } from '../buffers.js';
import { HOSTED_FILE } from '../builtins/hosted/index.js';
import type { Environment, Execution } from '../environment.js';
import { exportsOf, type Module, runModule } from '../modules.js';
import {
  ABSENT,
  Arr,
  Changed,
  Closure,
  hasDigit,
  isCode,
  nameOfKey,
  Obj,
  type Place,
  UnknownData,
  UnknownElements,
} from '../objects.js';
import { defaultExportOf } from '../statements.js';
import { SOMEWHERE } from './population.js';
import { FOREIGN_KEY, isComputed, KEY_LIST, NUMBERED } from './syntax.js';
import { Writes } from './writes.js';

const where = ({ line, file }: Location): string =>
  line === SOMEWHERE.line
    ? 'by code that is too entangled to follow'
    : file === HOSTED_FILE
      ? 'through a built-in function'
      : `on line ${line}${file === undefined ? '' : ` of ${file}`}`;

/** The top levels start no search once theirs have cost this much. The whole of three.js takes under half of it. */
const MOST_WORK_IN_ALL = 50_000_000;

/** `start` gives a search the code or the values to start from. */
function search(cx: Execution, start: (writes: Writes) => void): Writes {
  const isAtTop = cx.m.role === 'prelude';
  for (const isCoarse of [false, true]) {
    if (isAtTop && cx.realm.effectsWork > MOST_WORK_IN_ALL) break;
    const writes = new Writes(cx, isCoarse);
    start(writes);
    const isSolved = writes.solve();
    if (isAtTop) cx.realm.effectsWork += writes.flows.spent;
    if (isSolved) return writes;
  }
  const advice =
    'it takes too long to find what the functions of this program may change; analyse a file that imports less';
  throw new Refusal('limit', advice, cx.m.heading.at);
}

const UNEXTENDED = 'code which was not read adds or replaces no method';
const UNTOUCHED = 'no method is added or replaced through a computed key';

const entryOf = (container: Obj, former?: Value): Place => ({ name: 'this array or object', former, container });

/** With `premises`, the methods of a class are spared by a store whose key is foreign, and that is noted there. */
function forget(
  { m, realm }: Execution,
  writes: Writes,
  unknown: (place: Place, at: Location) => Unknown,
  premises?: Set<string>,
): void {
  for (const [cell, { name, at }] of writes.variables)
    m.write(cell, unknown({ name: `\`${name}\``, former: cell.value }, at));
  for (const [object, keys] of writes.properties) {
    if (object.isFrozen) continue;
    for (const [key, at] of keys) {
      if (key === KEY_LIST) m.write(object.order, unknown({ name: 'the list of keys of this object' }, at));
      else if (!isComputed(key)) {
        const isAdded = object.cell(key).value === ABSENT;
        if (isAdded && !(object instanceof Arr && typeof key === 'number'))
          m.write(object.order, unknown({ name: 'the list of keys of this object' }, at));
        m.write(
          object.cell(key),
          unknown({ name: `the property \`${nameOfKey(key)}\` of this object`, former: object.cell(key).value }, at),
        );
        // An element may be stored past the end, and a shorter length drops elements.
        if (object instanceof Arr && (key === 'length' || (typeof key === 'number' && isAdded)))
          forgetElements(object, at);
      } else if (object instanceof Bytes) object.forget(m, unknown({ name: 'this typed array' }, at));
      else if (key === NUMBERED) forgetElements(object, at);
      else
        forgetAll(
          object,
          at,
          key === FOREIGN_KEY && premises !== undefined && (isCode(object) || writes.sink !== undefined),
        );
    }
  }
  function forgetElements(object: Obj, at: Location): void {
    const value = unknown(entryOf(object), at);
    const elements = new UnknownElements(value);
    realm.concealed.set(elements, realm.concealed.get(value) ?? new Set());
    if (object.others.value === ABSENT) m.write(object.others, elements);
    for (const [key, cell] of object.cells)
      if (hasDigit(key) || (object instanceof Arr && key === 'length')) m.write(cell, value);
  }
  function forgetAll(object: Obj, at: Location, isSpared: boolean): void {
    const value = unknown(entryOf(object), at);
    if (isSpared) premises?.add(writes.sink ? UNTOUCHED : UNEXTENDED);
    if (!isSpared) m.write(object.others, value);
    else if (writes.sink && (object.others.value === ABSENT || object.others.value instanceof UnknownElements))
      m.write(object.others, new UnknownData(value));
    for (const cell of object.cells.values())
      if (!(isSpared && isCode(cell.value)))
        m.write(cell, object instanceof Arr ? value : unknown(entryOf(object, cell.value), at));
  }
}

/** Beyond this many, a statement in a loop that cannot be run takes its whole loop with it. */
const MOST_FAILURES = 1000;
/** Once the top levels have used up their work, each further statement gets this much, this many times. */
const GRACE = { work: 200_000, times: 200 };

/** Runs a statement or an expression. If that cannot be done, `recover` gives what stands for its result. */
export function* tolerantly<T>(
  cx: Execution,
  node: Node,
  environment: Environment,
  task: Task<T>,
  recover: (unknown: Unknown) => T,
): Task<T> {
  const { m, realm } = cx;
  const { effort } = m.unfolding;
  // What fails inside a `try` might have gone to its `catch`.
  if (cx.handlers.length > 0 || environment.site || (effort.culprit && realm.obstacles.length > MOST_FAILURES))
    return yield* task;
  return yield* m.tolerate(task, (unknown) => {
    if (effort.isSpent) {
      if (effort.culprit || m.role !== 'prelude') throw effort.refusal('evaluations', environment.at(node));
      if (realm.overruns++ < GRACE.times) effort.allow(GRACE.work);
    }
    if (m.role === 'prelude') realm.obstacles.push({ source: environment.source, within: node, unknown });
    const writes = search(cx, (each) => each.addCode(node, environment));
    // A variable or a property may also keep what it had.
    const concealed = writes.leftBehind();
    realm.concealed.set(unknown, concealed);
    forget(cx, writes, ({ former }) => {
      if (former instanceof Obj) concealed.add(former);
      for (const object of (former instanceof Unknown && realm.concealed.get(former)) || []) concealed.add(object);
      return unknown;
    });
    if (node.type === 'ExportDefaultDeclaration') m.write(defaultExportOf(environment), unknown);
    if (m.role === 'prelude') for (const closure of writes.escaped) realm.escaped.add(closure);
    return recover(unknown);
  });
}

/** A file that no top level has got to may be required later, or never. So what it changes of the others is unknown. */
export function runInDoubt(cx: Execution, source: Source): void {
  const { m, realm } = cx;
  if (realm.modules.get(source)?.hasStarted) return;
  // Their own variables are to be younger than the journal.
  for (const [other, { hasStarted }] of realm.modules) if (!hasStarted) realm.modules.delete(other);
  const journal = new Journal();
  m.journals.push(journal);
  run(runModule(cx, source));
  m.journals.pop();
  const unknown = new Unknown(
    `this is changed by ${source.file}, which may or may not have been required; require it at the top of a file`,
  );
  const values = [...journal.others].flatMap(([cell, before]) => [cell.value, before]);
  realm.concealed.set(unknown, new Set(values.filter((value) => value instanceof Obj)));
  for (const [cell, before] of journal.others) if (cell.value !== before) m.write(cell, unknown);
}

/** Callers may have called whatever these lead to. */
function forgetOnEntry(cx: Execution, values: readonly Value[], premises: Set<string>): Writes {
  const writes = search(cx, (each) => {
    for (const value of values) each.offer(each.valuesOf(value));
  });
  // A caller that has a helper such as `extend` copy its own methods onto a class might as well assign them.
  forget(cx, writes, (place, at) => new Changed(place, where(at)), premises);
  return writes;
}

/** Any function may have been called before the one that is analysed, unless only the top levels can get at it. */
export function forgetWhatFunctionsChange(cx: Execution, modules: readonly Module[]): void {
  const { realm } = cx;
  const offered = modules.flatMap(({ environment: { source, cells }, record }) => [
    exportsOf(cx, source, source.locate(0)),
    record.cell('exports').value,
    ...[...source.scope.bindings.values()].flatMap(({ mentions, slot }) =>
      mentions.length > 0 ? [] : [cells[slot].value],
    ),
  ]);
  const extensions = [...Object.values(realm.prototypes), ...realm.builtIns]
    .flatMap((builtIn) => (builtIn instanceof Obj ? [...builtIn.cells.values()].map(({ value }) => value) : []))
    .filter((value) => value instanceof Closure && !realm.isHosted(value));
  const roots = [realm.global, ...realm.escaped, ...offered, ...extensions];
  const writes = forgetOnEntry(cx, roots, realm.premises);
  realm.accountedFor = writes.active;
  realm.exposed = writes.exposed;
}

/** The same for the function that is analysed, and for those made with it, if that has not been done. */
export function forgetWhatItChanges(
  cx: Execution,
  closure: Closure,
  madeWith: readonly Closure[],
  premises: Set<string>,
): void {
  if (madeWith.length > 0 || !cx.realm.accountedFor.has(closure.node))
    forgetOnEntry(cx, [closure, ...madeWith], premises);
}

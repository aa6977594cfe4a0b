/** ECMAScript modules and CommonJS ones: linking them, and running their top levels. */

import type { Node } from '@babel/types';
import type { Location } from '../../../syntax/program.js';
import type { Source } from '../../../syntax/script/source.js';
import { declaredBy, isErased, keyName } from '../../../syntax/script/tree.js';
import { type Completion, Exit, finish, leave, NEXT, RETURN } from '../flow.js';
import { Cell } from '../heap.js';
import { deep, type Task } from '../task.js';
import { Unknown, type Value } from '../values.js';
import { call } from './calls.js';
import { evaluateClass } from './classes.js';
import { tolerantly } from './effects/forget.js';
import { Environment, type Execution } from './environment.js';
import { unsupported } from './errors.js';
import { evaluate } from './expressions.js';
import { ABSENT, Accessor, type Key, Native, Obj, UNDEFINED } from './objects.js';
import { setProperty } from './properties.js';
import { defaultExportOf, execute, executeAll, hoist } from './statements.js';
import { initialise } from './variables.js';

export interface Module {
  readonly environment: Environment;
  /** `module`, `exports` and `require`. */
  readonly locals: Map<string, Cell>;
  /** CommonJS's `module`. */
  readonly record: Obj;
  namespace?: Obj;
  hasStarted?: boolean;
}

const notFound = (specifier: string, why: string): Unknown =>
  new Unknown(
    `this comes from '${specifier}', ${why}; ${why.endsWith('not found') ? 'install it, or ' : ''}compute the result without it`,
  );

const notExported = (name: string): Unknown =>
  new Unknown(`\`${name}\` is imported, but its file does not export it; check the import`);

/** A module's variables and hoisted functions exist before any module runs, so that imports may go in circles. */
export function moduleOf(cx: Execution, source: Source): Module {
  const { m, realm } = cx;
  const known = realm.modules.get(source);
  if (known) return known;
  const [record, exports] = [new Obj(realm.prototypes.Object), new Obj(realm.prototypes.Object)];
  record.define(m, 'exports', exports);
  const require = new Native(realm.prototypes.Function, ({ cx: caller, operands: [specifier], at }) =>
    required(caller, source, specifier, at),
  );
  const unread = (name: string): Unknown => new Unknown(unsupported(`\`${name}\``), undefined, true);
  for (const name of ['id', 'filename', 'path', 'paths', 'children']) record.define(m, name, unread(`module.${name}`));
  const given: [string, Value][] = source.isNativeModule ? [] : [['require', require]];
  if (!source.isModule || (source.dialect === 'ts' && !source.isNativeModule)) {
    given.push(['module', record], ['exports', exports]);
    for (const name of ['__dirname', '__filename']) given.push([name, unread(name)]);
  }
  const self = new Cell(source.isModule ? UNDEFINED : exports);
  const environment = new Environment(source, source.scope, undefined, { code: source.tree.program, self });
  const module = { environment, record, locals: new Map(given.map(([name, value]) => [name, new Cell(value)])) };
  realm.modules.set(source, module);
  hoist(cx, environment);
  return module;
}

function* required(cx: Execution, from: Source, specifier: Value, at: Location): Task<Value> {
  if (typeof specifier !== 'string') return cx.m.obstacle(unsupported('`require` of a name that is not known'), at);
  const source = from.imports.get(specifier) ?? 'which is not written out in a call of `require`';
  if (typeof source === 'string') return notFound(specifier, source);
  if (cx.m.role !== 'prelude' && !cx.realm.modules.get(source)?.hasStarted)
    cx.m.obstacle(unsupported('this `require`', 'move it to the top of the file'), at);
  yield* deep(runModule(cx, source));
  return exportsOf(cx, source, at);
}

const assignsExports = ({ tree }: Source): boolean =>
  tree.program.body.some(({ type }) => type === 'TSExportAssignment');
const hasNamespace = (source: Source): boolean => source.isModule && !assignsExports(source);

/** What `require` gives. */
export function exportsOf(cx: Execution, source: Source, at: Location): Value {
  const module = moduleOf(cx, source);
  if (!hasNamespace(source)) return cx.m.read(module.record.cell('exports'));
  if (module.namespace) return module.namespace;
  const namespace = new Obj(null, module.record.born);
  module.namespace = namespace;
  // A name that it lacks may come from a module that was not found.
  namespace.supply = (key) => {
    if (typeof key !== 'string' || key === '__esModule' || key === 'default') return ABSENT;
    return exported(cx, source, key, at, new Set())?.value ?? notExported(key);
  };
  for (const name of [...namesExportedBy(source, new Set())].sort()) {
    const cell = exported(cx, source, name, at, new Set());
    if (cell) namespace.cells.set(name, cell);
    if (cell) namespace.list(cx.m, name);
  }
  namespace.isFrozen = true;
  namespace.hasVariables = true;
  return namespace;
}

function namesExportedBy(source: Source, seen: Set<Source>): Set<string> {
  const names = new Set<string>();
  if (seen.size === seen.add(source).size) return names;
  for (const node of source.tree.program.body) {
    if (node.type === 'ExportDefaultDeclaration') names.add('default');
    if (node.type === 'ExportNamedDeclaration') {
      for (const name of [...declaredBy(node.declaration), ...node.specifiers.map((each) => each.exported)])
        names.add(keyName(name, false) as string);
    }
    const other = node.type === 'ExportAllDeclaration' ? source.imports.get(node.source.value) : undefined;
    for (const name of typeof other === 'object' ? namesExportedBy(other, seen) : [])
      if (name !== 'default') names.add(name);
  }
  return names;
}

/** The variable that a module exports under a name. */
function exported(cx: Execution, source: Source, name: string, at: Location, seen: Set<string>): Cell | undefined {
  if (seen.size === seen.add(`${name} ${source.file}`).size) return undefined;
  if (!hasNamespace(source)) return fromCommonJs(cx, source, name, at);
  const { body } = source.tree.program;
  for (const node of body) {
    if (node.type === 'ExportDefaultDeclaration' && name === 'default') {
      const id = node.declaration.type === 'FunctionDeclaration' && node.declaration.id;
      return id ? variable(cx, source, id.name, at, seen) : defaultExportOf(moduleOf(cx, source).environment);
    }
    if (node.type !== 'ExportNamedDeclaration') continue;
    if (declaredBy(node.declaration).some((each) => each.name === name)) return variable(cx, source, name, at, seen);
    const specifier = node.specifiers.find((each) => keyName(each.exported, false) === name);
    const local = specifier?.type === 'ExportSpecifier' ? keyName(specifier.local, false) : undefined;
    if (specifier)
      return node.source
        ? imported(cx, source, node.source.value, local, at, seen)
        : variable(cx, source, local as string, at, seen);
  }
  const stars = body.flatMap((node) =>
    node.type === 'ExportAllDeclaration' && name !== 'default' ? [node.source.value] : [],
  );
  const found = stars
    .map((specifier) => imported(cx, source, specifier, name, at, seen))
    .filter((cell) => cell !== undefined);
  return found.find(({ value }) => !(value instanceof Unknown)) ?? found[0];
}

/** A top-level variable, or the one of another module that it is an import of. */
function variable(cx: Execution, source: Source, name: string, at: Location, seen: Set<string>): Cell | undefined {
  const binding = source.scope.bindings.get(name);
  const { declaration } = binding ?? {};
  if (!declaration?.type.startsWith('Import')) return binding && moduleOf(cx, source).environment.cells[binding.slot];
  const statement = source.tree.program.body.find(
    (node) => node.type === 'ImportDeclaration' && node.specifiers.some((each) => each === declaration),
  );
  const original =
    declaration.type === 'ImportSpecifier'
      ? keyName(declaration.imported, false)
      : declaration.type === 'ImportDefaultSpecifier'
        ? 'default'
        : undefined;
  return imported(cx, source, (statement as Node & { source: { value: string } }).source.value, original, at, seen);
}

/** Without a name, the whole module. */
function imported(
  cx: Execution,
  from: Source,
  specifier: string,
  name: string | undefined,
  at: Location,
  seen: Set<string>,
): Cell | undefined {
  const source = from.imports.get(specifier) ?? 'which was not found';
  if (typeof source === 'string') return new Cell(notFound(specifier, source));
  if (from.isNativeModule && !hasNamespace(source)) return copiedFromCommonJs(cx, source, name, at);
  return name === undefined ? new Cell(exportsOf(cx, source, at)) : exported(cx, source, name, at, seen);
}

/** In Node the default export is always `module.exports`, and the others are copies of its properties. */
function copiedFromCommonJs(cx: Execution, source: Source, name: string | undefined, at: Location): Cell | undefined {
  const exports = exportsOf(cx, source, at);
  if (name === 'default' || exports instanceof Unknown) return new Cell(exports);
  const copy = (key: Key): Value => ((exports instanceof Obj && exports.find(key)) || { value: ABSENT }).value;
  if (name !== undefined) return copy(name) === ABSENT ? undefined : new Cell(copy(name));
  const namespace = new Obj(null);
  for (const key of exports instanceof Obj ? exports.cells.keys() : []) namespace.cell(key).value = copy(key);
  namespace.cell('default').value = exports;
  namespace.order.value = new Unknown(unsupported('listing what a CommonJS file exports'));
  namespace.isFrozen = true;
  return new Cell(namespace);
}

/** A module that was compiled from ECMAScript's form keeps its default export under that name. */
function fromCommonJs(cx: Execution, source: Source, name: string, at: Location): Cell | undefined {
  const exports = exportsOf(cx, source, at);
  const cell = exports instanceof Obj ? exports.find(name) : undefined;
  const isCompiled = exports instanceof Obj && exports.find('__esModule')?.value === true;
  if (exports instanceof Unknown || (name === 'default' && !(isCompiled && cell))) return new Cell(exports);
  return cell?.value === ABSENT ? undefined : cell;
}

export function* runModule(cx: Execution, source: Source): Task<void> {
  const { m } = cx;
  const module = moduleOf(cx, source);
  if (module.hasStarted) return;
  module.hasStarted = true;
  const { environment } = module;
  const { program } = source.tree;
  for (const [specifier, kind] of source.specifiers()) {
    const other = source.imports.get(specifier);
    if (kind === 'import' && typeof other === 'object') yield* deep(runModule(cx, other));
  }
  for (const { name, slot, declaration, mentions } of source.scope.bindings.values()) {
    if (!declaration?.type.startsWith('Import') || mentions.length === 0) continue;
    const at = source.at(declaration);
    const cell = variable(cx, source, name, at, new Set()) ?? new Cell(notExported(name));
    environment.cells[slot] = cell.value instanceof Accessor ? m.cell(yield* gotten(cx, cell.value, at)) : cell;
  }
  const own = { ...cx, handlers: [] };
  const task = executeAll(own, program.body, environment);
  const completion = yield* cx.isTolerant ? tolerantly(own, program, environment, task, () => NEXT) : task;
  yield* finish(yield* leave(completion, new Exit(RETURN)));
}

export function* executeModuleItem(cx: Execution, node: Node, environment: Environment): Task<Completion> {
  const at = environment.at(node);
  if (node.type === 'ExportNamedDeclaration' && node.declaration)
    return yield* execute(cx, node.declaration, environment);
  if (node.type === 'ExportDefaultDeclaration') {
    const { declaration } = node;
    if (declaration.type === 'FunctionDeclaration' || isErased(declaration)) return NEXT;
    const value = yield* declaration.type === 'ClassDeclaration'
      ? evaluateClass(cx, declaration, environment)
      : evaluate(cx, declaration, environment);
    cx.m.write(defaultExportOf(environment), value);
  } else if (node.type === 'TSExportAssignment') {
    yield* setProperty(
      cx,
      moduleOf(cx, environment.source).record,
      'exports',
      yield* evaluate(cx, node.expression, environment),
      at,
    );
  } else if (node.type === 'TSImportEqualsDeclaration') {
    const { moduleReference } = node;
    if (moduleReference.type !== 'TSExternalModuleReference') return cx.m.obstacle(unsupported('this import'), at);
    initialise(cx, node.id, environment, yield* required(cx, environment.source, moduleReference.expression.value, at));
  }
  return NEXT;
}

/** Compilers export through getters. */
function gotten(cx: Execution, { get }: Accessor, at: Location): Task<Value> {
  return cx.m.tolerate(call(cx, get ?? null, UNDEFINED, [], at), (unknown) => unknown);
}

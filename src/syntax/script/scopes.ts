/** Links a tree by JavaScript's rules of scope: each node to its parent, and each name to its declaration. */

import type {
  FunctionDeclaration,
  Function as FunctionNode,
  Identifier,
  Node,
  Program,
  TSEnumDeclaration,
  TSModuleDeclaration,
} from '@babel/types';
import { boundBy, childrenOf, exportedBy, isField, isFunction, isMember, isTypeNote, keyName } from './tree.js';

export interface Binding {
  readonly name: string;
  /** Missing for a global. */
  readonly scope?: Scope;
  /** Its place among its scope's bindings. */
  readonly slot: number;
  /** `self` is the name of a function expression, inside it. */
  readonly kind: 'const' | 'let' | 'var' | 'parameter' | 'self' | 'global';
  /** What declares it first: a declarator, a parameter, a function, an import's specifier, ... */
  readonly declaration?: Node;
  /** What declares it again, as a second `var` does. */
  readonly redeclarations: Node[];
  readonly mentions: Identifier[];
}

export class Scope {
  readonly bindings = new Map<string, Binding>();
  /** They exist from the scope's start. */
  readonly functions: FunctionDeclaration[] = [];
  /** In an enum or a namespace: those of its bindings that other declarations of its name export. */
  readonly borrowed: Binding[] = [];
  /** The function, or the program, whose `var`s it shares. */
  readonly owner: Node;

  constructor(
    readonly parent: Scope | undefined,
    owner?: Node,
  ) {
    this.owner = owner ?? (parent as Scope).owner;
  }

  lookup(name: string): Binding | undefined {
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) {
      const binding = scope.bindings.get(name);
      if (binding) return binding;
    }
    return undefined;
  }

  declare(name: string, kind: Binding['kind'], declaration: Node): Binding {
    const binding = this.bindings.get(name) ?? {
      name,
      scope: this,
      slot: this.bindings.size,
      kind,
      declaration,
      redeclarations: [],
      mentions: [],
    };
    if (binding.declaration !== declaration) binding.redeclarations.push(declaration);
    this.bindings.set(name, binding);
    return binding;
  }
}

// The links lie in the nodes themselves, since a library has millions, under keys that no walk of a tree sees.
const [PARENT, BINDING, SCOPE] = [Symbol('parent'), Symbol('binding'), Symbol('scope')];
type Linked = Node & Partial<Record<symbol, unknown>>;

export const parentOf = (node: Node): Node | undefined => (node as Linked)[PARENT] as Node | undefined;

/** What an identifier declares or refers to. One that names a property or a label has none. */
export const bindingOf = (node: Identifier): Binding => (node as Linked)[BINDING] as Binding;

/** The scope that a node opens. Every function opens one. */
export const scopeOf = (node: Node): Scope | undefined => (node as Linked)[SCOPE] as Scope | undefined;

export function* ancestorsOf(node: Node): Generator<Node> {
  for (let outer = parentOf(node); outer; outer = parentOf(outer)) yield outer;
}

export function enclosing<T extends Node>(node: Node, test: (outer: Node) => outer is T): T | undefined {
  for (const outer of ancestorsOf(node)) if (test(outer)) return outer;
  return undefined;
}

/** The scope in which a node stands. */
export const scopeAround = (node: Node): Scope =>
  scopeOf(enclosing(node, (outer): outer is Node => !!scopeOf(outer)) ?? node) as Scope;

/** The code whose `this` a node sees. */
export function holderOfThis(node: Node): Node | undefined {
  const holds = (outer: Node): outer is Node =>
    (isFunction(outer) && outer.type !== 'ArrowFunctionExpression') || isField(outer) || outer.type === 'StaticBlock';
  return enclosing(node, holds);
}

/** The name under which `export default` keeps an expression. */
export const DEFAULT_EXPORT = '*default*';

const OPENS_SCOPE: ReadonlySet<string> = new Set([
  ...['BlockStatement', 'ForStatement', 'ForInStatement', 'ForOfStatement', 'SwitchStatement', 'CatchClause'],
  ...['ClassExpression', 'TSEnumDeclaration'],
]);
/** Like a function, these keep their `var`s to themselves. */
const OWNS_VARIABLES: ReadonlySet<string> = new Set(['Program', 'TSModuleBlock', 'StaticBlock']);

export class Linker {
  /** In source order. */
  readonly functions: FunctionNode[] = [];
  readonly globals = new Map<string, Binding>();
  /** The enums and namespaces, by their dotted names within a scope. */
  private readonly merged = new Map<Scope, Map<string, Node[]>>();

  constructor(
    program: Program,
    private readonly isStrict: boolean,
  ) {
    const uses: [Identifier, Scope][] = [];
    const pending: [Node, Scope | undefined][] = [[program, undefined]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [node, outer] = next;
      if (node.type === 'Identifier') {
        if (!bindingOf(node) && isUse(node)) uses.push([node, outer as Scope]);
        continue;
      }
      const inner = this.enter(node, outer);
      const children = childrenOf(node);
      for (let i = children.length - 1; i >= 0; i--) {
        (children[i] as Linked)[PARENT] = node;
        const isOutside = children[i] === ('key' in node ? node.key : 'discriminant' in node && node.discriminant);
        pending.push([children[i], isOutside ? outer : inner]);
      }
    }
    for (const node of this.functions) {
      if (node.type === 'FunctionExpression' && node.id) scopeOf(node)?.declare(node.id.name, 'self', node);
    }
    for (const names of this.merged.values()) for (const declarations of names.values()) lend(declarations);
    for (const [use, scope] of uses) {
      let binding = scope.lookup(use.name);
      while (binding && isHiddenFrom(use, binding)) binding = binding.scope?.parent?.lookup(use.name);
      binding ??= this.global(use.name);
      binding.mentions.push(use);
      (use as Linked)[BINDING] = binding;
    }
  }

  private global(name: string): Binding {
    const binding = this.globals.get(name) ?? { name, slot: -1, kind: 'global', redeclarations: [], mentions: [] };
    this.globals.set(name, binding);
    return binding;
  }

  private merge(node: TSEnumDeclaration | TSModuleDeclaration): void {
    let [outermost, path] = [node, keyName(node.id, false)];
    while (parentOf(outermost)?.type === 'ExportNamedDeclaration') {
      const around = enclosing(outermost, (outer) => outer.type === 'TSModuleDeclaration');
      if (!around) break;
      [outermost, path] = [around, `${keyName(around.id, false)}.${path}`];
    }
    const names = this.merged.get(scopeAround(outermost)) ?? new Map();
    this.merged.set(scopeAround(outermost), names.set(path, [...(names.get(path) ?? []), node]));
  }

  /** Declares what the node declares, and gives the scope of its children. */
  private enter(node: Node, around: Scope | undefined): Scope {
    const outer = around as Scope;
    const owns = isFunction(node) || OWNS_VARIABLES.has(node.type);
    const opens =
      owns || (OPENS_SCOPE.has(node.type) && !isFunction(parentOf(node) as Node)) || node.type === 'ClassExpression';
    const inner = opens ? new Scope(outer, owns ? node : undefined) : outer;
    if (opens) (node as Linked)[SCOPE] = inner;
    const declare = (pattern: Node | null | undefined, scope: Scope, kind: Binding['kind'], by = node): void => {
      for (const name of boundBy(pattern)) (name as Linked)[BINDING] = scope.declare(name.name, kind, by);
    };
    if (isFunction(node)) {
      this.functions.push(node);
      for (const parameter of node.params) declare(parameter, inner, 'parameter', parameter);
    }
    switch (node.type) {
      case 'VariableDeclaration':
        for (const declarator of node.declarations) {
          if (node.kind === 'var') declare(declarator.id, scopeOf(outer.owner) as Scope, 'var', declarator);
          else declare(declarator.id, outer, node.kind === 'let' ? 'let' : 'const', declarator);
        }
        break;
      case 'FunctionDeclaration':
        // Outside strict code, a function in a block is also seen after it.
        declare(node.id, this.isStrict ? outer : (scopeOf(outer.owner) as Scope), 'var');
        outer.functions.push(node);
        break;
      case 'ImportSpecifier':
      case 'ImportDefaultSpecifier':
      case 'ImportNamespaceSpecifier':
        declare(node.local, outer, 'const');
        break;
      case 'ClassDeclaration':
      case 'TSImportEqualsDeclaration':
        declare(node.id, outer, 'let');
        break;
      case 'TSEnumDeclaration':
      case 'TSModuleDeclaration':
        declare(node.id, outer, 'var');
        this.merge(node);
        break;
      case 'TSEnumMember':
      case 'ClassExpression':
        declare(node.id, inner, 'const');
        break;
      case 'CatchClause':
        declare(node.param, inner, 'let');
        break;
      case 'ExportDefaultDeclaration':
        outer.declare(DEFAULT_EXPORT, 'const', node);
    }
    return inner;
  }
}

/** Enums of one name see one another's members, and namespaces their exports. */
function lend(declarations: readonly Node[]): void {
  for (const node of declarations) {
    const scope = scopeOf((node.type === 'TSModuleDeclaration' && node.body) || node);
    for (const other of declarations.filter(({ type }) => type === node.type))
      for (const { name } of exportedBy(other))
        if (scope && !scope.bindings.has(name)) scope.borrowed.push(scope.declare(name, 'var', other));
  }
}

/** A default value does not see what the body of its function declares. */
function isHiddenFrom(use: Identifier, { scope, kind }: Binding): boolean {
  const owner = scope?.owner as Node;
  return kind !== 'parameter' && kind !== 'self' && isFunction(owner) && (use.start ?? 0) < (owner.body.start ?? 0);
}

/** Whether an identifier stands for a variable, and not for a property or a label. */
function isUse(identifier: Identifier): boolean {
  const parent = parentOf(identifier) as Node;
  if (isMember(parent)) return parent.object === identifier || parent.computed;
  if ('key' in parent && parent.key === identifier) return 'computed' in parent && parent.computed === true;
  if (parent.type === 'FunctionExpression') return parent.id !== identifier;
  if (parent.type.startsWith('TS')) return isTypeNote(parent) || /^TS(EnumMember|ExportAssignment)$/.test(parent.type);
  return !('label' in parent || /^((Import|Export).*Specifier|PrivateName|MetaProperty)$/.test(parent.type));
}

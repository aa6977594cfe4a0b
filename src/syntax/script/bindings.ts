/** Finds the declaration of every name in a file, by JavaScript's rules of scope. */

import type { Identifier, Node, Program } from '@babel/types';
import { Scope } from '../imperative/scope.js';
import { boundBy, childrenOf, isFunction, isMember, isTypeNote } from './tree.js';

export interface Binding {
  readonly name: string;
  /** The function or the program that it lives in. */
  readonly owner: Node;
  /** A global has none, and only a `var` or a function can have several. */
  readonly declarations: Node[];
  readonly kind: 'const' | 'let' | 'var' | 'other' | 'global';
  readonly mentions: Identifier[];
}

interface Surroundings {
  readonly scope: Scope<Binding>;
  readonly owner: Node;
}

const OPENS_SCOPE = /^(BlockStatement|For(In|Of)?Statement|SwitchStatement|CatchClause|ClassExpression)$/;
/** Like a function, these keep their `var`s to themselves. */
const OWNS_VARIABLES = /^(Program|TSModuleBlock|StaticBlock)$/;

export class Bindings {
  /** In source order. */
  readonly nodes: Node[] = [];
  private readonly globals = new Scope<Binding>();
  private readonly parents = new Map<Node, Node>();
  private readonly scopes = new Map<Node, Scope<Binding>>();
  private readonly variables = new Map<Node, Binding[]>();
  private readonly bindings = new Map<Node, Binding>();
  private readonly mentions = new Set<Node>();

  constructor(private readonly program: Program) {
    const uses: [Identifier, Scope<Binding>][] = [];
    const pending: [Node, Surroundings][] = [[program, { scope: this.globals, owner: program }]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [node, outer] = next;
      const inner = this.enter(node, outer);
      this.nodes.push(node);
      if (node.type === 'Identifier' && !this.bindings.has(node) && this.isUse(node)) uses.push([node, outer.scope]);
      for (const child of childrenOf(node).reverse()) {
        this.parents.set(child, node);
        pending.push([child, inner]);
      }
    }
    for (const [use, scope] of uses) {
      const binding = this.find(use.name, scope);
      binding.mentions.push(use);
      this.bindings.set(use, binding);
      this.mentions.add(use);
    }
  }

  /** What an identifier declares or refers to. */
  of(identifier: Identifier): Binding {
    return this.bindings.get(identifier) ?? this.named(identifier.name);
  }

  /** Whether the identifier refers to a variable, and does not declare one. */
  isMention(identifier: Identifier): boolean {
    return this.mentions.has(identifier);
  }

  /** What a name means just inside a function, or at the top of the file. */
  named(name: string, within: Node = this.program): Binding {
    return this.find(name, this.scopes.get(within) ?? this.globals);
  }

  /** The `var`s of a function, which exist from its start. */
  hoistedIn(owner: Node): readonly Binding[] {
    return this.variables.get(owner) ?? [];
  }

  parentOf(node: Node): Node {
    return this.parents.get(node) ?? this.program;
  }

  private find(name: string, scope: Scope<Binding>): Binding {
    const binding = scope.lookup(name) ?? { name, owner: this.program, declarations: [], kind: 'global', mentions: [] };
    if (binding.kind === 'global') this.globals.define(name, binding);
    return binding;
  }

  /** Declares what the node declares, and gives the surroundings of its children. */
  private enter(node: Node, outer: Surroundings): Surroundings {
    const owns = isFunction(node) || OWNS_VARIABLES.test(node.type);
    const opens = owns || (OPENS_SCOPE.test(node.type) && !isFunction(this.parentOf(node)));
    const inner = opens ? { scope: new Scope(outer.scope), owner: owns ? node : outer.owner } : outer;
    if (owns) this.scopes.set(node, inner.scope);
    if (node.type === 'VariableDeclaration') {
      const kind = node.kind === 'const' || node.kind === 'let' || node.kind === 'var' ? node.kind : 'other';
      const home = kind === 'var' ? { ...outer, scope: this.scopes.get(outer.owner) ?? outer.scope } : outer;
      for (const declarator of node.declarations) this.declare(declarator.id, declarator, kind, home);
    } else if (/^Import.*Specifier$/.test(node.type) && 'local' in node) {
      this.declare(node.local, node, 'const', outer);
    } else if (/^(Function|Class|TSEnum|TSModule|TSImportEquals)Declaration$/.test(node.type) && 'id' in node) {
      this.declare(node.id, node, 'other', outer);
    } else if (node.type === 'CatchClause') {
      this.declare(node.param, node, 'other', inner);
    } else if ((node.type === 'FunctionExpression' || node.type === 'ClassExpression') && node.id) {
      this.declare(node.id, node, 'const', inner);
    }
    if (isFunction(node)) for (const parameter of node.params) this.declare(parameter, parameter, 'other', inner);
    return inner;
  }

  private declare(
    pattern: Node | null | undefined,
    declaration: Node,
    kind: Binding['kind'],
    { scope, owner }: Surroundings,
  ): void {
    for (const identifier of boundBy(pattern)) {
      const { name } = identifier;
      let binding = scope.own(name);
      if (!binding) {
        binding = { name, owner, kind, declarations: [], mentions: [] };
        scope.define(name, binding);
        if (kind === 'var') {
          this.variables
            .set(owner, this.variables.get(owner) ?? [])
            .get(owner)
            ?.push(binding);
        }
      }
      binding.declarations.push(declaration);
      this.bindings.set(identifier, binding);
    }
  }

  /** Whether an identifier stands for a variable, and not for a property, a label or a type. */
  private isUse(identifier: Identifier): boolean {
    const parent = this.parentOf(identifier);
    if (isMember(parent)) return parent.object === identifier || parent.computed;
    if ('key' in parent && parent.key === identifier) return 'computed' in parent && parent.computed === true;
    if (parent.type.startsWith('TS')) return isTypeNote(parent) || parent.type === 'TSEnumMember';
    return !('label' in parent) && !/^(Import|Export).*Specifier$/.test(parent.type);
  }
}

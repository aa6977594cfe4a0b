/** Declarations, in a file or in a block. The body of a function is parsed only when it is needed. */

import type { Comment } from '../../annotations/tags.js';
import { SourceError } from '../../errors.js';
import { quote } from '../../wording.js';
import type { Token } from '../preprocess/tokens.js';
import type { Body, CFunction, Statement, Trouble, Variable } from '../tree.js';
import { type FunctionType, opaque, qualified } from '../types.js';
import { attributed } from './attributes.js';
import { constantOf } from './constants.js';
import { adjusted, type Declarator, declarator, type Signature, type Specifiers, specifiers } from './declarators.js';
import { value } from './expressions.js';
import { initializerOf } from './initializers.js';
import { hiddenVariable } from './operators.js';
import { Parser, Unparsable } from './parser.js';
import { block } from './statements.js';
import { unsupported } from './typing.js';

type Named = Declarator & { readonly name: Token };

/** A `_Static_assert` is the compiler's to check. */
export function skipAssertion(p: Parser): boolean {
  if (p.peek() !== '_Static_assert' && (p.peek() !== 'static_assert' || p.lookup(p.peek()))) return false;
  p.next();
  p.skipBrackets();
  p.accept(';');
  return true;
}

/** Puts what is declared in scope, and gives what must run where the declaration stands. */
export function declaration(p: Parser): Statement[] {
  const start = p.position;
  const base = specifiers(p);
  const statements: Statement[] = p.lengths.splice(0);
  // Doubt about the specifiers is doubt about every declarator.
  const shared = p.doubtSince(start);
  for (let isFirst = true; isFirst ? p.peek() !== ';' : p.accept(','); isFirst = false) {
    const own = p.position;
    const declared = declarator(p, base);
    const { name = p.fail(), type, attributes: found } = declared;
    const { refusal } = found;
    const trouble = shared ?? p.doubtSince(own) ?? (refusal ? { construct: refusal, at: name.at } : undefined);
    statements.push(...p.lengths.splice(0));
    if (base.storage === 'typedef') {
      const named = trouble?.spoilsType ? opaque(trouble.construct) : attributed(type, found);
      p.scope.names.set(name.text, { kind: 'typedef', type: named });
    } else if (type.kind === 'function') {
      const symbol = declareFunction(p, base, { ...declared, name, type }, p.tokens[start].comments, trouble);
      if (isFirst && declared.signature && !/^[,;]$/.test(p.peek())) {
        define(p, symbol, base, { ...declared, name, type }, declared.signature, start);
        return [];
      }
    } else {
      statements.push(...declareVariable(p, base, { ...declared, name }, trouble));
    }
  }
  p.expect(';');
  return statements;
}

function declareVariable(p: Parser, base: Specifiers, declared: Named, trouble?: Trouble): Statement[] {
  const { text: name, at } = declared.name;
  const isLinked = p.scope === p.file.scope || base.storage === 'extern';
  const earlier = isLinked ? p.file.scope.names.get(name) : undefined;
  const storage = base.storage === 'static' ? 'static' : isLinked ? 'external' : 'automatic';
  const variable: Variable =
    earlier?.kind === 'variable' ? earlier : { kind: 'variable', name, at, type: declared.type, storage };
  const { type } = variable;
  if (type.kind === 'array' && type.length === undefined) variable.type = declared.type;
  variable.trouble ??= trouble && { ...trouble, spoilsType: true };
  const { linksTo } = declared.attributes;
  if (linksTo && isLinked) {
    variable.trouble ??= { construct: `\`${name}\`, which is another name of \`${linksTo}\``, at };
    p.file.unseen.add(linksTo);
  }
  // What looks like a declaration of an unknown type may be a macro that does anything to the variable of that name.
  const hidden = base.type.kind === 'opaque' ? p.lookup(name) : undefined;
  if (hidden?.kind === 'variable') p.use(hidden, at);
  p.scope.names.set(name, variable);

  const start = p.position;
  const isSet = p.accept('=');
  let initializer: Variable['initializer'];
  if (isSet && base.isInferred) {
    const given = value(p);
    variable.type = qualified(given.type, base.type);
    initializer = [{ offset: 0, type: given.type, value: given }];
  } else if (isSet) {
    [variable.type, initializer] = initializerOf(p, variable.type);
  }
  const doubt = p.doubtSince(start);
  variable.trouble ??= doubt && { ...doubt, spoilsType: declared.type.kind === 'array' };
  const isFixed = variable.type.kind === 'integer' && variable.type.isConst && !variable.type.isVolatile;
  if (isFixed && initializer?.length === 1 && !variable.trouble) variable.constant = constantOf(initializer[0].value);
  if (variable.storage === 'automatic') {
    p.scope.locals.push(variable);
    const obstacle: Statement[] = trouble ? [unsupportedCode(trouble)] : [];
    return [...obstacle, { kind: 'declare', variable, initializer, at }];
  }
  if (isSet || base.storage !== 'extern') {
    variable.defined = declared.attributes.isWeak ? 'weak' : 'firm';
    variable.initializer ??= initializer;
    variable.at = at;
  }
  if (!isLinked) {
    variable.owner = p.body?.function;
    p.body?.statics.push(variable);
  }
  return isLinked ? [] : [{ kind: 'declare', variable, at }];
}

function declareFunction(
  p: Parser,
  base: Specifiers,
  { name: { text: name, at }, type, attributes: found, signature }: Named & { readonly type: FunctionType },
  comments: readonly Comment[] = [],
  trouble?: Trouble,
): CFunction {
  const earlier = p.file.scope.names.get(name);
  const storage = base.storage === 'static' ? 'static' : 'external';
  const parameters = signature?.parameters ?? [];
  const symbol: CFunction =
    earlier?.kind === 'function' ? earlier : { kind: 'function', name, at, type, storage, comments: [], parameters };
  if (type.parameters && !symbol.type.parameters) symbol.type = type;
  symbol.comments.push(...comments);
  symbol.linksTo ??= found.linksTo;
  // A call is checked against the definition, so doubt about a mere prototype does no harm.
  if (found.refusal?.includes('attribute')) symbol.trouble = trouble;
  if (earlier?.kind === 'unreadable') symbol.trouble = { construct: earlier.construct, at };
  p.scope.names.set(name, symbol);
  return symbol;
}

function define(
  p: Parser,
  symbol: CFunction,
  base: Specifiers,
  { name, type, attributes: found }: Named & { readonly type: FunctionType },
  signature: Signature,
  start: number,
): void {
  if (p.body) p.refuse('a function inside a function', name.at);
  if (!type.parameters) oldParameters(p, signature);
  const { file, tokens, position } = p;
  const end = p.peek() === '{' ? p.skipBrackets() : p.fail();
  const doubt = p.doubtSince(start);
  if (symbol.defined && !doubt && !symbol.trouble) {
    throw new SourceError(`${quote(name.text)} is already defined on line ${symbol.at.line}; rename one`, name.at);
  }
  const refusal = found.refusal ?? file.refusal;
  symbol.trouble ??= doubt ?? (refusal ? { construct: refusal, at: name.at } : undefined);
  symbol.defined = found.isWeak ? 'weak' : base.isInline ? 'inline' : 'firm';
  Object.assign(symbol, { at: name.at, writtenName: name.written, parameters: signature.parameters });
  symbol.isOldStyle = !type.parameters;
  if (type.parameters || !symbol.type.parameters) symbol.type = type;
  if (type.isVariadic) symbol.rest = hiddenVariable(p.typing.pointerTo(p.typing.integer('char')), name.at);
  let body: Body | undefined;
  symbol.body = () => {
    body ??= bodyOf(new Parser(file, tokens, position), symbol, signature);
    return body;
  };
  symbol.mentions = () => tokens.slice(position, end).map(({ text }) => text);
}

/** Before prototypes, the types of the parameters stood between their names and the body. */
function oldParameters(p: Parser, { scope, parameters }: Signature): void {
  p.inScope(() => {
    while (p.peek() !== '{') {
      const base = specifiers(p);
      p.list(';', () => {
        const { name, type } = declarator(p, base);
        (parameters.find((each) => each.name === name?.text) ?? p.fail()).type = adjusted(p, type);
      });
    }
  }, scope);
}

const unsupportedCode = ({ construct, at }: Trouble): Statement => ({
  kind: 'expression',
  expression: unsupported(construct, at),
  at,
});

function bodyOf(p: Parser, symbol: CFunction, { scope, lengths }: Signature): Body {
  if (symbol.trouble) return { code: unsupportedCode(symbol.trouble), statics: [], uses: [] };
  const statics: Variable[] = [];
  p.body = { function: symbol, labels: new Map(), loops: 0, statics, uses: [] };
  try {
    const code = block(p, scope);
    for (const { label, wantedAt } of p.body.labels.values()) {
      if (wantedAt) p.refuse(`a \`goto\` to \`${label.name}\`, which is no label`, wantedAt);
    }
    return { code: { ...code, body: [...lengths, ...code.body] }, statics, uses: p.body.uses };
  } catch (error) {
    if (!(error instanceof Unparsable)) throw error;
    symbol.trouble = error;
    return { code: unsupportedCode(error), statics: [], uses: [], error: error.error };
  }
}

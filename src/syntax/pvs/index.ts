/** The reader of PRECiSA's subset of PVS. */

import { binary32, binary64 } from '../../fp754/format.js';
import { unsupported } from '../build.js';
import { SourceError } from '../errors.js';
import { checkShape } from '../limits.js';
import { INTEGER } from '../literals.js';
import type { Definition, Parameter, Precision, Program } from '../program.js';
import { resolveProgram } from '../resolve.js';
import { quote } from '../wording.js';
import { withCommentedRanges } from './input.js';
import { Lowering, type Theory } from './lower.js';
import { parseTheories } from './theories.js';
import type { Declaration, Formal, FunctionDeclaration, Term } from './tree.js';
import { type Layout, layoutOf, meaningOf, OTHER, type Type, widest } from './types.js';

/** The theories that define the floating-point types and operations, which the reader knows without their files. */
const FLOAT_THEORY = /754/;
const SINGLE_THEORY = /754(_single|sp)/;

interface TypedFunction extends Omit<FunctionDeclaration, 'formals' | 'result'> {
  readonly formals: readonly (Omit<Formal, 'type'> & { readonly type: Type })[];
  /** Missing if the declaration is outside the subset. */
  readonly result?: Type;
  readonly precision: Precision;
}

export function readPvs(text: string): Program {
  const declarations = parseTheories(text);
  const imports = declarations.filter(({ kind }) => kind === 'import').map(({ name }) => name);
  const isSingle = SINGLE_THEORY.test(imports.find((name) => FLOAT_THEORY.test(name)) ?? '');
  const hasOtherImports = imports.some((name) => !FLOAT_THEORY.test(name));
  const typed = typeFunctions(declarations, hasOtherImports, isSingle ? binary32 : binary64);
  const theory: Theory = {
    signatures: new Map(
      typed.map(({ name, formals, result }) => [
        name,
        { result: result ?? OTHER, parameters: result && formals.map(({ type }) => type) },
      ]),
    ),
    imports: hasOtherImports,
    lastIndex: -1,
  };
  const lowered = typed.map((f) => lower(f, theory));
  // An array over all the integers gets the elements that literals name, and one more that stands for the rest.
  const openSize = theory.lastIndex + 2;
  const isAllDouble = typed.every(({ precision }) => precision === binary64);
  const functions = typed.map((f, i): Definition => {
    const { at, name, formals, result, precision } = f;
    const layouts = formals.map((formal) => layoutOf(formal.type, openSize, formal.at));
    const misfit = formals.find((_, k) => !layouts[k]);
    return {
      at,
      name,
      identifier: name,
      ...(formals.length === 0 && result && { helper: true }),
      parameters: formals.map((formal, k) => parameter(formal, layouts[k], precision)),
      context: isAllDouble ? {} : { precision },
      budgets: [],
      ...lowered[i],
      ...(misfit && { requires: [unsupported(`the type of the parameter ${quote(misfit.name)}`, misfit.at)] }),
      ...(result?.kind === 'record' && {
        resultNames: layoutOf(result, openSize, at)
          ?.suffixes()
          .map((s) => s.slice(1)),
      }),
    };
  });
  return withCommentedRanges(resolveProgram({ language: 'pvs', functions, warnings: [] }), text);
}

function typeFunctions(declarations: readonly Declaration[], imports: boolean, fallback: Precision): TypedFunction[] {
  const synonyms = new Map<string, Type>();
  const scope = { synonyms, imports };
  const variables = new Map<string, Type>();
  const typeOf = ({ at, name, type }: Formal): Type => {
    const meaning = type ? meaningOf(type, scope) : variables.get(name);
    if (meaning) return meaning;
    throw new SourceError(`the parameter ${quote(name)} has no type; write '${name}: double'`, at);
  };
  return declarations.flatMap((declaration) => {
    if (declaration.kind === 'import') return [];
    if (declaration.kind !== 'function') {
      (declaration.kind === 'type' ? synonyms : variables).set(declaration.name, typeOf(declaration));
      return [];
    }
    const formals = declaration.formals.map((formal) => ({ ...formal, type: typeOf(formal) }));
    const result = declaration.result && meaningOf(declaration.result, scope);
    const precision = widest([result ?? OTHER]) ?? widest(formals.map(({ type }) => type)) ?? fallback;
    return { ...declaration, formals, result, precision };
  });
}

function lower(
  { formals, predicates, body, result, precision }: TypedFunction,
  theory: Theory,
): Pick<Definition, 'requires' | 'body'> {
  const lowering = new Lowering(theory, new Map(formals.map(({ name, type }) => [name, type])), precision);
  const conditions = formals.flatMap(({ at, name, type }) => conditionsOn({ at, kind: 'name', name }, type));
  return {
    requires: [...conditions, ...predicates].map((term) => lowering.lower(term)),
    body: lowering.lower(body, result),
  };
}

/** Leaving out the conditions on deeper parts only admits more inputs, which is sound. */
function conditionsOn(value: Term, type: Type): Term[] {
  const own = (term: Term, { conditions = [] }: Type): Term[] => conditions.map((condition) => condition(term));
  const fields = type.kind === 'record' ? type.fields : [];
  return [
    ...own(value, type),
    ...fields.flatMap((field) => own({ at: value.at, kind: 'field', record: value, field: field.name }, field.value)),
  ];
}

function parameter({ at, name }: Omit<Formal, 'type'>, layout: Layout | undefined, outer: Precision): Parameter {
  if (!layout) return { at, name };
  const { shape, precision = outer } = layout;
  return {
    at,
    name,
    ...(precision !== outer && { precision }),
    ...(precision === INTEGER && { whole: true }),
    ...(shape.length > 0 && { shape: checkShape(shape, at), elementNames: layout.suffixes().map((s) => name + s) }),
  };
}

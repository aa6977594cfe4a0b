/** TypeScript and JavaScript on the machine. None of the program's code is run by the engine that runs halfulp. */

import type { Node } from '@babel/types';
import { assignContracts, type Contract } from '../../../syntax/annotations/contracts.js';
import { strayAnnotations } from '../../../syntax/annotations/tags.js';
import { importer, type LoadImport } from '../../../syntax/imports.js';
import type { Program } from '../../../syntax/program.js';
import { firstSubjectOf } from '../../../syntax/script/advice.js';
import { enclosing, scopeAround } from '../../../syntax/script/scopes.js';
import { formalsOf } from '../../../syntax/script/signatures.js';
import { type Site, siteOf } from '../../../syntax/script/sites.js';
import { loadSources, Source, withoutPackages } from '../../../syntax/script/source.js';
import { type Dialect, isFunction } from '../../../syntax/script/tree.js';
import { Refusal } from '../../refusal.js';
import type { Request, Routine } from '../../routine.js';
import { type Entry, routineOf } from '../entry.js';
import { Entering, type Lessons } from './invocation.js';
import { namespaceOf } from './namespace.js';
import { environmentAround, pristineOf } from './pristine.js';
import { Realm } from './realm.js';
import { foreignVariable } from './surroundings.js';

const TOO_ENTANGLED = 'which is not read, since it takes too long to find what the packages may change';
const UNREAD_PACKAGES = 'the packages, which were not read, replace no built-in, export or method';

export interface ScriptOptions {
  readonly language: Dialect;
  readonly file?: string;
  readonly loadImport?: LoadImport;
  readonly contracts?: readonly Contract[];
}

export async function readScript(
  text: string,
  { language, file = '', loadImport, contracts }: ScriptOptions,
): Promise<Program<Routine>> {
  const main = new Source(text, language, file, true);
  const sources = await loadSources(main, importer(loadImport));
  const realms = new Map<string, Realm>();
  let hasPackages = true;
  /** A package that cannot be followed is no obstacle to the functions that do not use it. */
  const start = (settings: Request['settings']): Realm => {
    try {
      return new Realm(main, sources, settings);
    } catch (error) {
      const left = error instanceof Refusal && error.code === 'limit' ? withoutPackages(main, TOO_ENTANGLED) : sources;
      if (left.length === sources.length) throw error;
      sources.splice(0, Infinity, ...left);
      hasPackages = false;
      return new Realm(main, sources, settings);
    }
  };
  /** The top levels are run once for each way of rounding. */
  const realmFor = ({ settings }: Request): Realm => {
    const key = JSON.stringify({ ...settings, ranges: undefined }, (_, value) =>
      typeof value === 'bigint' ? `${value}` : value instanceof Map ? [...value] : value,
    );
    const realm = realms.get(key) ?? start(settings);
    if (!hasPackages) realm.premises.add(UNREAD_PACKAGES);
    realms.set(key, realm);
    return realm;
  };

  const sites = main.functions.map((node) => siteOf(main, node));
  const entries = sites.map((site) => entryOf(main, sources, site, realmFor));
  const { tags, errors: unmet } = assignContracts(entries, contracts);
  const routines = new Map<Node, Routine>(
    entries.map((entry, i) => [sites[i].node, routineOf(entry, tags.get(entry))]),
  );
  for (const { node, isAnonymous } of sites) {
    const routine = routines.get(node) as Routine;
    if (!isAnonymous) continue;
    // A function without a name is wanted only if it is annotated, and then it stands for the one that makes it.
    if (routine.unlisted) routines.delete(node);
    for (let outer = enclosing(node, isFunction); outer && routine.annotated; outer = enclosing(outer, isFunction)) {
      if (routines.get(outer)?.name === routine.name && !routines.get(outer)?.annotated) routines.delete(outer);
    }
  }
  const errors = strayAnnotations(main.comments.values(), new Set(sites.flatMap(({ comments }) => comments)));
  return { language, functions: [...routines.values()], warnings: [], errors: [...errors, ...unmet] };
}

function entryOf(source: Source, sources: readonly Source[], site: Site, realmFor: (request: Request) => Realm): Entry {
  const { node, name, qualifiedName, at, comments } = site;
  const formals = formalsOf(node);
  const learnt = new WeakMap<Request, Lessons>();
  return {
    ...{ name, qualifiedName, at, comments, formals, context: {}, isListed: site.isAtTop },
    firstSubject: () => firstSubjectOf(source, node),
    sees: (word) =>
      word === 'this' ||
      formals.includes(word) ||
      isVariable((scopeAround(node).lookup(word) ?? foreignVariable(sources, word)?.[1])?.declaration),
    surroundings(request) {
      const realm = realmFor(request);
      return namespaceOf({ realm }, site, environmentAround(realm, node));
    },
    pristine(request) {
      const { main, sources } = realmFor(request);
      return pristineOf(site, (finish) => new Realm(main, sources, request.settings, finish));
    },
    prepare(m, inputs, request, isAnnotated) {
      const lessons = learnt.get(request) ?? { discoveries: new Map(), isRefused: false };
      learnt.set(request, lessons);
      return new Entering(
        { m, realm: realmFor(request), isTolerant: lessons.isRefused, handlers: [] },
        source,
        site,
        inputs,
        lessons,
        isAnnotated,
      );
    },
  };
}

const isVariable = (declaration: Node | undefined): boolean => declaration !== undefined && !isFunction(declaration);

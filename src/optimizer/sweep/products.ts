/** Hands a graph's products of powers to the compiled sweep. */

import { findProducts, ROLES } from '../../fp754/products.js';
import { type Graph, Op } from '../../semantics/graph.js';
import { isOperation } from '../../semantics/ops.js';
import type { Loading } from './engine.js';

export function loadProducts(engine: Loading, graph: Graph, constants: Pick<ReadonlySet<number>, 'has'>): void {
  const products = findProducts(graph, {
    names: Op,
    hasOperands: (node) => isOperation(graph.op[node]) || graph.op[node] === Op.Select,
    isConstant: (node) => constants.has(node),
  });
  for (const [product, parts] of products) {
    engine.defineProduct(product, parts.length);
    for (const { node, role, power, own, cofactors } of parts) {
      engine.definePart(product, node, power, ROLES.indexOf(role), cofactors.size);
      // The rounding of a step or an input grows with its value. Another factor's error need not.
      const errsByShare = role === 'step' || node < graph.inputs.length;
      for (const [factor, exponent] of cofactors)
        engine.defineCofactor(product, factor, exponent, errsByShare && exponent * (own.get(factor) ?? 0) < 0);
    }
  }
}

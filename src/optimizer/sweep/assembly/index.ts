/** The sweep, in AssemblyScript. The build compiles this module, and `../engine.ts` declares its exports. */

export * from './box';
export { defineIdentity, defineOrder, defineShare, defineTransformation } from './exactness';
export * from './findings';
export { forgetMerits, learnMerit, meritOf, takeBestInput } from './inputs';
export * from './load';
export { defineCofactor, definePart, defineProduct } from './relations/product';
export * from './table';

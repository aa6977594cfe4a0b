import { fromBinary, toBinary } from '@bufbuild/protobuf';
import { openEnvelope } from '../../src/check/envelope.js';
import { ContentSchema } from '../../src/check/generated/halfulp/v1/certificate_pb.js';
import { makeCertificate } from '../../src/emit/certificate.js';
import { encodeGraph, seal } from '../../src/emit/certificate-encode.js';
import { Rational } from '../../src/fp754/rational.js';
import { analyzeGraph } from '../../src/optimizer/analyze.js';
import { unfold } from '../../src/semantics/unfold/index.js';
import { readFp } from '../../src/syntax/fp/index.js';

export const DEFAULTS = { inputs: 'exact', libmUlps: { all: Rational.ONE } };

/** Analyses and certifies one function of a program, by default the last. */
export function certify(source, { settings: overrides, search = {}, name, file = 'a.fp', memo } = {}) {
  const program = typeof source === 'string' ? readFp(source) : source;
  const definition = program.functions.findLast((each) => name === undefined || each.name === name);
  const settings = { ...DEFAULTS, ...overrides };
  const analysis = analyzeGraph((fuel) => unfold(program, definition, settings, fuel), search);
  const { graph, absolute, relative, budgets } = analysis;
  const bounds = [absolute, relative, ...budgets.map(({ bound }) => bound)].filter(Boolean);
  const about = { functionName: definition.name, file, language: program.language, settings, memo };
  const request = { ...about, graph, bounds, assumeStability: search.assumeStability };
  return { analysis, request, bytes: absolute && makeCertificate(request).bytes };
}

/** A certificate with a correct checksum, whose content `edit` has changed. */
export function forge(bytes, edit) {
  const content = fromBinary(ContentSchema, toBinary(ContentSchema, openEnvelope(bytes)));
  edit(content);
  return seal(toBinary(ContentSchema, content));
}

/** The same, with a graph whose columns `edit` has changed. */
export function forgeGraph({ bytes, analysis: { graph } }, edit) {
  const copy = {
    ...graph,
    op: graph.op.slice(),
    a: graph.a.slice(),
    b: graph.b.slice(),
    rounding: graph.rounding.slice(),
  };
  edit(copy);
  return forge(bytes, (content) => {
    content.graph = encodeGraph(copy);
  });
}

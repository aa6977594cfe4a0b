/** The library's `check` and `show`. The kernel and protobuf are loaded at their first use. */

import type { CheckResult } from '../emit/results.js';
import type { Description } from '../emit/show/index.js';
import { HalfulpError, OptionError } from '../pipeline/errors.js';
import type { CheckOptions } from '../pipeline/options.js';
import { READ_OPTIONS } from '../pipeline/settings.js';
import { readSource, type Source } from '../pipeline/source.js';
import { vetOptions } from '../pipeline/values.js';
import type { Measure } from '../syntax/program.js';

/** The bytes are not a well-formed certificate. */
export class MalformedCertificateError extends HalfulpError {
  override readonly name = 'MalformedCertificateError';
}

function bytesOf(certificate: unknown): Uint8Array {
  if (ArrayBuffer.isView(certificate))
    return new Uint8Array(certificate.buffer, certificate.byteOffset, certificate.byteLength);
  throw new OptionError('certificate', "give the certificate's bytes, as readFile returns them");
}

/** With `sources`, the certificate must also be about a function of theirs. `fileName` is its own. */
export async function checkAgainst(
  bytes: Uint8Array,
  sources?: readonly Source[],
  fileName?: string,
): Promise<CheckResult> {
  const verdict = (await import('../check/index.js')).checkCertificate(bytes);
  const rejection = (reason: string): CheckResult => ({
    valid: false,
    function: verdict.functionName ?? null,
    absoluteError: null,
    reason,
  });
  if (!verdict.valid) return rejection(verdict.reason);
  const theories = verdict.theories.length > 0 && { theories: verdict.theories };

  if (verdict.inequalities.length > 0) {
    if (sources) return rejection('it is about an expression, not a source file; check it without --source');
    const statements = (await import('../pipeline/real/certificate.js')).statementsOf(bytes, verdict);
    if (!statements) return rejection('its claims are not about the expression and conditions that it names');
    const { functionName, conditions } = verdict;
    return {
      valid: true,
      function: functionName,
      absoluteError: null,
      statements,
      conditions,
      ...theories,
      reason: null,
    };
  }

  const staleness =
    sources && (await import('../pipeline/staleness.js')).stalenessOf(bytes, verdict, sources, fileName);
  if (staleness) return rejection(staleness);

  const bound = (measure: Measure): string | undefined =>
    verdict.claims.find((claim) => claim.measure === measure && !claim.period)?.bound;
  const modulo = verdict.claims.find(({ measure, period }) => measure === 'absolute' && period);
  const distance = (measure: Measure): string | null =>
    verdict.distances.find((claim) => claim.measure === measure)?.bound ?? null;
  const spec = verdict.specification !== undefined && {
    expression: verdict.specification,
    absoluteError: distance('absolute'),
    ulps: distance('ulps'),
    ...(distance('relative') && { relativeError: distance('relative') }),
  };
  const [relativeError, ulpError] = [bound('relative'), bound('ulps')];
  const steps = verdict.claims[0]?.steps;
  const assumesStability = [...verdict.claims, ...verdict.formulas].some((claim) => claim.assumeStability);
  return {
    valid: true,
    function: verdict.functionName,
    absoluteError: bound('absolute') ?? null,
    ...(relativeError && { relativeError }),
    ...(ulpError && { ulpError }),
    ...(modulo?.period && { moduloError: modulo.bound, modulo: `${modulo.period.lo}` }),
    ...(verdict.formulas.length > 0 && {
      formulas: verdict.formulas.map(({ measure, limit }) => ({ measure, limit })),
    }),
    ...(spec && { spec }),
    ...(steps && { steps }),
    domain: verdict.domain,
    assumptions: {
      ...verdict.assumptions,
      ...(assumesStability && { stability: 'assumed' }),
      ...(verdict.claims.some((claim) => claim.continuesReal) && { realResult: 'assumed' }),
    },
    ...(verdict.overrides.length > 0 && { overrides: verdict.overrides }),
    ...theories,
    reason: null,
  };
}

/** Replays a certificate in the kernel. One that is damaged, false or stale is a result, not an error. */
export async function check(certificate: Uint8Array, options: CheckOptions = {}): Promise<CheckResult> {
  vetOptions(options, [...READ_OPTIONS, 'source']);
  const bytes = bytesOf(certificate);
  if (options.source === undefined) return checkAgainst(bytes);
  return checkAgainst(bytes, [await readSource(options.source, options)]);
}

/** What a certificate says, for a reviewer, as data and as `text`. Its claims are not checked. */
export async function show(certificate: Uint8Array): Promise<Description & { readonly text: string }> {
  const bytes = bytesOf(certificate);
  const { CertificateError } = await import('../check/index.js');
  const { describeCertificate, showCertificate } = await import('../emit/show/index.js');
  try {
    return { ...describeCertificate(bytes), text: showCertificate(bytes) };
  } catch (error) {
    throw error instanceof CertificateError ? new MalformedCertificateError(error.message) : error;
  }
}

import { readCorpus, readTable } from './corpus.js';

export interface Core {
  readonly name: string;
  readonly text: string;
  readonly inputs: 'exact' | 'rounded';
  /** An error that really occurs. */
  readonly observed: number;
  /** The better of FPTaylor's and Gappa's bounds, or infinity. */
  readonly peer: number;
  /** The name of its files in the peers' syntax. */
  readonly peerInput: string;
}

/** The text of each core of a file whose cores all start a line, by its `:name`. */
export function coresIn(...path: string[]): Map<string, string> {
  const texts = readCorpus(...path).split(/^(?=\(FPCore)/m);
  return new Map(
    texts.flatMap((text) => [...text.matchAll(/:name "(.*?)"/g)].map(([, name]) => [name, text] as const)),
  );
}

/** The loop-free FPBench cores with bounded inputs. */
export function referenceCores(inputs: Core['inputs']): Core[] {
  return readTable('reference/fpbench.tsv')
    .filter((row) => row.inputs === inputs)
    .map((row) => ({
      name: row.name,
      text: coresIn('corpus/fpbench', row.file).get(row.name) as string,
      inputs,
      observed: Number(row.observed),
      peer: Math.min(...[row.fptaylor, row.gappa].map((bound) => (bound === '-' ? Infinity : Number(bound)))),
      peerInput: row.peer_input,
    }));
}

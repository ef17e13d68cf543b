import { mapCounts } from '@q/core/internal';
import { bitsOfInteger } from '@q/provider-kit';
import type { HttpClient, Outcomes } from '@q/provider-kit';
import * as v from 'valibot';

const weights = v.record(v.string(), v.number());
const inRegisters = <Entry extends v.GenericSchema>(entry: Entry) =>
  v.object({ registers: v.object({ output_all: entry }) });

export const AGGREGATE = 'ionq.result.probabilities-aggregate.json.v1';
export const aggregateReply = v.record(v.string(), weights);

/** The formats of one circuit's result, from the least detailed to the most. */
export const FORMATS = ['probabilities', 'histogram', 'shots'].flatMap((kind) =>
  ['v1', 'v2'].map((version) => `ionq.result.${kind}.json.${version}`),
);

/** Version 1 has decimal integers with qubit 0 as the lowest bit. Version 2 has qubit 0 first. */
export function decode(format: string, raw: unknown, numQubits: number, check: HttpClient['check']): Outcomes {
  const bitsOf = (integer: string): string => bitsOfInteger(integer, numQubits);
  switch (format.replace(/^ionq\.result\.|\.json/g, '')) {
    case 'shots.v1':
      return { memory: check(raw, v.array(v.string())).map(bitsOf) };
    case 'shots.v2': {
      const { shots } = check(raw, v.object({ shots: v.array(inRegisters(v.array(v.number()))) }));
      return { memory: shots.map(({ registers }) => registers.output_all.join('')) };
    }
    case 'histogram.v1':
      return { counts: mapCounts(check(raw, weights), bitsOf) };
    case 'histogram.v2':
      return { counts: check(raw, v.object({ histogram: inRegisters(weights) })).histogram.registers.output_all };
    case 'probabilities.v2':
      return {
        probabilities: check(raw, v.object({ probabilities: inRegisters(weights) })).probabilities.registers.output_all,
      };
    default:
      return { probabilities: mapCounts(check(raw, weights), bitsOf) };
  }
}

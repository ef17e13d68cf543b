import type { RunReport, SampleResult, UncorrectedCounts } from './backend.js';
import type { ReadoutError } from './target.js';

/** What a sampler saw. */
export type Observed = Pick<SampleResult, 'counts' | 'uncorrected'>;

/** The real shots behind a result. Estimates are made from these, since corrected counts are not independent shots. */
export function realShots({ counts, uncorrected }: Observed): readonly UncorrectedCounts[] {
  return uncorrected ?? [{ counts, readout: [] }];
}

/** The field `uncorrected` of a result that pools `parts`, each with its counts multiplied by `scales`, if given. */
export function poolUncorrected(parts: readonly Observed[], scales?: readonly number[]): Pick<Observed, 'uncorrected'> {
  if (!parts.some(({ uncorrected }) => uncorrected)) return {};
  const scaled = ({ counts, readout }: UncorrectedCounts, scale: number): UncorrectedCounts => ({
    counts: Object.fromEntries(Object.entries(counts).map(([bits, count]) => [bits, count * scale])),
    readout,
  });
  return {
    uncorrected: parts.flatMap((part, i) => {
      const scale = scales?.[i] ?? 1;
      return scale === 0 ? [] : realShots(part).map((own) => (scale === 1 ? own : scaled(own, scale)));
    }),
  };
}

/** What a reading of ±1 counts for, so that its mean is the ⟨Z⟩ of before the misreading. */
export function correctedReading(sign: number, { oneGivenZero, zeroGivenOne }: ReadoutError): number {
  return (sign + oneGivenZero - zeroGivenOne) / (1 - oneGivenZero - zeroGivenOne);
}

/** The parity of some bits of an outcome: ±1 without readout errors, and with them an unbiased estimate of that. */
export function correctedParity(
  outcome: string,
  clbits: readonly number[],
  readout: UncorrectedCounts['readout'],
): number {
  let parity = 1;
  for (let i = 0; i < clbits.length; i++) {
    const sign = 1 - 2 * (outcome.charCodeAt(clbits[i]!) & 1);
    const error = readout.length > 0 && readout[clbits[i]!];
    parity *= error ? correctedReading(sign, error) : sign;
  }
  return parity;
}

/** A sample's report as it applies to an estimate from its real shots, which owes nothing to the corrected counts. */
export function asEstimateReport(result: SampleResult): RunReport {
  if (!result.uncorrected) return result;
  return { ...result, warnings: result.warnings.filter(({ code }) => code !== 'MITIGATED_COUNTS') };
}

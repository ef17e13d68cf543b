import { circuitFromJson, circuitToJson } from '@q/circuit';
import { isQError, QError } from '@q/core';
import type { SavedDocument } from '@q/core';
import { openDocument } from '@q/core/internal';
import { pauliFromJson, pauliToJson } from '@q/ops';
import type { CutPlan } from './types.js';

const FORMAT = 'q.cut-plan';
const VERSION = 1;

/** A plan as JSON data, so that its circuits can be run today and sewn another day. */
export function cutPlanToJson({
  fragments,
  cuts,
  proven,
  observables,
  registers,
  midCircuitMeasurement,
}: CutPlan): SavedDocument {
  const fields = {
    fragments: fragments.map((fragment) => ({ ...fragment, circuit: circuitToJson(fragment.circuit) })),
    cuts,
    proven,
    ...(observables && { observables: observables.map(pauliToJson) }),
    registers,
    midCircuitMeasurement,
  };
  return { format: FORMAT, version: VERSION, ...(fields as object) };
}

/** Whether every cut has its two ends, of the right size, and every end its cut. */
function isConsistent({ fragments, cuts }: CutPlan): boolean {
  const hasEnds = cuts.every((cut, index) =>
    (['left', 'right'] as const).every((key, side) => {
      const { circuit, ends } = fragments[cut.fragments[side]!]!;
      const { qubits, at } = ends.find((end) => end.cut === index && end.side === side)!;
      const fits =
        qubits.every((qubit) => qubit >= 0 && qubit < circuit.numQubits) &&
        at >= 0 &&
        at <= circuit.instructions.length;
      if (cut.kind === 'wire') return fits && qubits.length === cut.count;
      const strings = new RegExp(`^[IXYZ]{${qubits.length}}$`);
      return fits && cut.terms.every((term) => strings.test(term[key]) && Number.isFinite(term.re + term.im));
    }),
  );
  return (
    hasEnds &&
    fragments.reduce((sum, { ends }) => sum + ends.length, 0) === 2 * cuts.length &&
    fragments.every(
      ({ circuit, wires, clbits }) => wires.length === circuit.numQubits && clbits.length === circuit.numClbits,
    )
  );
}

/** Reads what `cutPlanToJson` wrote, as text or as parsed data. */
export function cutPlanFromJson(input: unknown): CutPlan {
  const { fragments, cuts, proven, observables, registers, midCircuitMeasurement } = openDocument(
    input,
    FORMAT,
    VERSION,
  ) as unknown as CutPlan;
  let cause: unknown;
  try {
    const plan: CutPlan = {
      fragments: fragments.map((fragment) => ({ ...fragment, circuit: circuitFromJson(fragment.circuit) })),
      cuts,
      gamma: cuts.reduce((product, { gamma }) => product * gamma, 1),
      proven,
      ...(observables && { observables: observables.map((observable) => pauliFromJson(observable)) }),
      registers: [...registers],
      midCircuitMeasurement,
    };
    if (isConsistent(plan)) return plan;
  } catch (error) {
    if (isQError(error)) throw error;
    cause = error;
  }
  throw new QError('INVALID_FILE', `This ${FORMAT} document is damaged: its fragments and cuts do not fit together.`, {
    cause,
  });
}

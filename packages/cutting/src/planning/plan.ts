import { checkEstimateTask, QError } from '@q/core';
import type { Circuit, PauliSum } from '@q/core';
import { apportion, checkInteger, plural } from '@q/core/internal';
import { findCuts } from '../finder/find.js';
import type { Finding } from '../finder/find.js';
import { packInto } from '../finder/limits.js';
import type { Limits } from '../finder/limits.js';
import type { CutPlan, CutPlanOptions } from '../types.js';
import { assemble } from './assemble.js';
import { prepare } from './prepare.js';
import type { Prepared } from './prepare.js';

export function checkPlanOptions({ maxQubits, fragments }: CutPlanOptions): void {
  const widths = maxQubits === undefined ? [] : [maxQubits].flat();
  for (const width of widths) checkInteger('maxQubits', width, 1);
  if (fragments !== undefined) checkInteger('fragments', fragments, 1);
  if (!Array.isArray(maxQubits)) return;
  if (widths.length === 0) throw new QError('INVALID_ARGUMENT', 'The list of maxQubits is empty.');
  if (fragments !== undefined && fragments !== widths.length) {
    const listed = plural(widths.length, 'width');
    throw new QError(
      'INVALID_ARGUMENT',
      `fragments is ${fragments}, but maxQubits lists ${listed}, one for each fragment.`,
    );
  }
}

/** The limits to try, tightest first. Even fragments may need room for the qubits that wire cuts add. */
function* limitsToTry({ maxQubits = Infinity, fragments }: CutPlanOptions, wires: number): Generator<Limits> {
  if (typeof maxQubits !== 'number') return yield { width: Math.max(...maxQubits), widths: maxQubits };
  if (fragments === undefined) return yield { width: maxQubits };
  const count = Math.max(1, Math.min(fragments, wires));
  for (let spare = 0; ; spare = Math.max(spare + 1, Math.floor(spare * 1.5))) {
    const widths: number[] = apportion(wires + spare, new Array<number>(count).fill(1)).map((width) =>
      Math.min(maxQubits, width),
    );
    yield { width: widths[0]!, widths };
    if (widths.at(-1)! >= Math.min(maxQubits, wires)) return;
  }
}

function infeasible({
  maxQubits,
  fragments,
  strategy,
  wireCuts,
  gateCuts,
  midCircuitMeasurement,
}: CutPlanOptions): QError {
  const count = fragments === undefined ? 'fragments' : plural(fragments, 'fragment');
  const goal = count + (maxQubits === undefined ? '' : ` of at most ${[maxQubits].flat().join(', ')} qubits`);
  if (strategy) return new QError('INFEASIBLE', `The cuts that the strategy marked do not leave ${goal}.`);
  const reasons = [
    wireCuts === false ? ' Wire cuts are switched off.' : '',
    gateCuts === false ? ' Gate cuts are switched off.' : '',
    midCircuitMeasurement === false ? ' Gate cuts need mid-circuit measurement, which the backend lacks.' : '',
  ];
  return new QError(
    'INFEASIBLE',
    `No cuts were found that leave ${goal}.${reasons.join('')} Allow more or wider fragments.`,
  );
}

type Request = CutPlanOptions & { readonly observables?: readonly PauliSum[] };

/** Reduces the circuit and finds its cuts, under the tightest limits that can be met. */
export function arrange(circuit: Circuit, options: Request): { prepared: Prepared; limits: Limits; found: Finding } {
  const { observables, strategy, lightCone = true, joint = true, midCircuitMeasurement = true } = options;
  checkPlanOptions(options);
  if (observables) checkEstimateTask({ circuit, observables });
  const prepared = prepare(strategy ? strategy(circuit, options) : circuit, observables, lightCone);
  const wireCuts = !strategy && options.wireCuts !== false;
  const gateCuts = !strategy && options.gateCuts !== false && midCircuitMeasurement;
  for (const limits of limitsToTry(options, prepared.qubitOf.length)) {
    const found = findCuts(prepared, limits, { wireCuts, gateCuts, joint });
    if (found) return { prepared, limits, found };
  }
  throw infeasible(options);
}

/**
 * Decides where to cut a circuit, whose parameters must be bound. With `observables` the plan estimates them; without,
 * it finds the distribution of the circuit's outcomes.
 */
export function planCuts(circuit: Circuit, options: Request = {}): CutPlan {
  const { observables, strategy, midCircuitMeasurement = true } = options;
  const { prepared, limits, found } = arrange(circuit, options);
  const { fragments, cuts } = assemble(prepared, found, !midCircuitMeasurement);
  const widths = fragments.map(({ qubits }) => qubits);
  if (
    widths.some((width) => width > limits.width) ||
    (Array.isArray(options.maxQubits) && !packInto(options.maxQubits, widths))
  ) {
    throw new QError(
      'UNSUPPORTED',
      `Without mid-circuit measurement a marked gate needs a spare qubit on each side, which makes fragments of ` +
        `${widths.join(', ')} qubits. Mark wires instead, or allow wider fragments.`,
    );
  }
  return {
    fragments,
    cuts,
    gamma: cuts.reduce((product, cut) => product * cut.gamma, 1),
    proven: found.proven && !strategy,
    ...(observables && { observables }),
    registers: prepared.registers,
    midCircuitMeasurement,
  };
}

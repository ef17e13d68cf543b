import { bindAll, compose, dropFinalMeasurements, inverse } from '@q/circuit';
import { QError } from '@q/core';
import type { Circuit, Complex, ParameterValues, RunOptions, RunReport, Warning } from '@q/core';
import { createMpsState } from '@q/sim-mps';
import { createDenseState } from '@q/sim-statevector';
import { tensornet } from '@q/tensornet';
import { candidatesFor, isRefusal } from './auto/candidates.js';
import { toCircuit } from './inputs.js';
import type { CircuitInput } from './inputs.js';
import type { BackendOptions } from './options.js';
import { ignoredOptions, SIMULATORS } from './simulators.js';

/** Options of `innerProduct`. */
export interface InnerProductOptions extends Omit<BackendOptions, 'noise'>, Pick<RunOptions, 'signal'> {
  /** A simulator that knows amplitudes. A tableau and a density matrix do not hold the global phase. */
  readonly backend?: 'auto' | 'statevector' | 'mps' | 'tensornet';
}

/** ⟨bra|ket⟩, and how it was found. */
export interface InnerProductResult extends RunReport {
  readonly value: Complex;
}

type Method = (
  bra: Circuit,
  ket: Circuit,
  options: InnerProductOptions,
) => Promise<{ value: Complex; warnings?: Warning[] }>;

/** Rounding leaves a weight far below this. */
const NOTABLE_DISCARDED_WEIGHT = 1e-12;

const METHODS: Readonly<Record<string, Method>> = {
  async statevector(bra, ket, options) {
    const state = createDenseState(ket.numQubits, options);
    try {
      await state.run(compose(ket, inverse(bra)), { signal: options.signal });
      const { re, im } = await state.amplitudes(0, 1);
      return { value: { re: re[0]!, im: im[0]! } };
    } finally {
      await state.dispose();
    }
  },
  async mps(bra, ket, options) {
    const [left, right] = [createMpsState(bra.numQubits, options), createMpsState(ket.numQubits, options)];
    await left.run(bra, { signal: options.signal });
    await right.run(ket, { signal: options.signal });
    const dropped = left.truncation.discardedWeight + right.truncation.discardedWeight;
    const message = `The result is approximate: truncation dropped a weight of ${dropped.toPrecision(2)}.`;
    return {
      value: left.innerProduct(right),
      warnings: dropped > NOTABLE_DISCARDED_WEIGHT ? [{ code: 'TRUNCATED', message }] : [],
    };
  },
  async tensornet(bra, ket, options) {
    const [value] = await tensornet(options).amplitudes(compose(ket, inverse(bra)), ['0'.repeat(ket.numQubits)], {
      signal: options.signal,
    });
    return { value: value! };
  },
};

/** The circuit's gates alone. It refuses noise and mid-circuit measurement, which leave no single state. */
export function unitaryPart(given: Circuit, parameters?: ParameterValues): Circuit {
  return inverse(inverse(dropFinalMeasurements(bindAll(given, parameters))));
}

/** ⟨bra|ket⟩ for the states that two circuits prepare, global phases included. Final measurements are dropped. */
export async function innerProduct(
  bra: CircuitInput,
  ket: CircuitInput,
  options: InnerProductOptions = {},
): Promise<InnerProductResult> {
  const inputs = [toCircuit(bra), toCircuit(ket)];
  const [left, right] = inputs.map((input) => unitaryPart(input.circuit)) as [Circuit, Circuit];
  if (left.numQubits !== right.numQubits) {
    throw new QError('INVALID_ARGUMENT', `The circuits have ${left.numQubits} and ${right.numQubits} qubits.`);
  }
  const { backend = 'auto' } = options;
  if (backend !== 'auto' && !Object.hasOwn(METHODS, backend)) {
    throw new QError('UNSUPPORTED', `${backend} gives no amplitudes. Use ${Object.keys(METHODS).join(', ')} or auto.`);
  }
  const question = { circuit: compose(right, inverse(left)), shots: 1 };
  const candidates = backend === 'auto' ? candidatesFor(question, options, true) : [{ method: backend, settings: {} }];
  let refusal;
  for (const { method, settings } of candidates) {
    try {
      const { value, warnings = [] } = await METHODS[method]!(left, right, { ...options, ...settings });
      const ignored = ignoredOptions(
        method,
        SIMULATORS[method].honours.filter((option) => option !== 'noise'),
        options,
      );
      return {
        value,
        backend: method,
        shots: 0,
        warnings: [...inputs.flatMap((input) => input.warnings), ...warnings, ...ignored],
      };
    } catch (error) {
      if (!isRefusal((refusal = error))) throw error;
    }
  }
  throw refusal;
}

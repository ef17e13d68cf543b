import { dropFinalMeasurements, withMeasurements } from '@q/circuit';
import { checkEstimateTask, QError } from '@q/core';
import type { Backend, Circuit, JsonValue, PauliSum, RunOptions, RunReport, Target, Warning } from '@q/core';
import { createPause, effectsOf } from '@q/core/internal';
import { machineOf } from './machine.js';
import { withoutPhases } from './native/emit.js';
import { doingNothing } from './native/pulses.js';
import { checkOptions } from './options.js';
import type { TranspileOptions } from './options.js';
import { qualityOf } from './quality.js';
import { Compiler } from './transpile.js';
import type { TranspileResult } from './transpile.js';

/** Options of `compiled`. */
export interface CompiledOptions extends Omit<TranspileOptions, 'countsOnly'> {
  /** By default the inner backend's. */
  readonly id?: string;
}

type Purpose = 'sample' | 'estimate';

interface Prepared extends TranspileResult {
  readonly details: JsonValue;
}

/**
 * The circuit without its global phase. Where the gates after a measurement have all cancelled, an estimator would take
 * it for a final one and drop it, with the collapse that it causes. So gates that do nothing are put after it.
 */
function forEstimator(circuit: Circuit, target: Target): Circuit {
  const kept = new Set(dropFinalMeasurements(circuit).instructions);
  const exposed = circuit.instructions.filter((part) => part.kind === 'measure' && !kept.has(part));
  const guards = exposed.flatMap(({ qubits }) => doingNothing(machineOf(target).pulses, qubits[0]!));
  return { ...circuit, instructions: withoutPhases(circuit.instructions).concat(guards) };
}

/** Compiles for one target, and each circuit object once. */
function preparer(target: Target, options: TranspileOptions): (circuit: Circuit, purpose: Purpose) => Prepared {
  const compiler = new Compiler(target, options);
  const known = { sample: new WeakMap<Circuit, Prepared>(), estimate: new WeakMap<Circuit, Prepared>() };
  const prepare = (original: Circuit, purpose: Purpose): Prepared => {
    const isSampled = purpose === 'sample';
    const transpiled = compiler.compile(
      isSampled ? withMeasurements(original) : dropFinalMeasurements(original),
      isSampled,
    );
    const { circuit, initialLayout, finalLayout, approximationError } = transpiled;
    const { twoQubitGates, cost } = qualityOf(circuit, target);
    return {
      ...transpiled,
      circuit: isSampled ? circuit : forEstimator(circuit, target),
      details: {
        initialLayout,
        finalLayout,
        twoQubitGates,
        approximationError,
        ...(target.calibration && { successProbability: Math.exp(-cost) }),
      },
    };
  };
  return (circuit, purpose) => {
    if (!known[purpose].has(circuit)) known[purpose].set(circuit, prepare(circuit, purpose));
    return known[purpose].get(circuit)!;
  };
}

function approximated({ approximationError }: TranspileResult): Warning {
  const bound = approximationError.toPrecision(2);
  return {
    code: 'APPROXIMATE_CIRCUIT',
    message: `minAngle left out rotations, which moves the state by at most ${bound}.`,
  };
}

/** The observable with its qubit q on `places[q]`. */
function placeObservable({ terms }: PauliSum, places: readonly number[], numQubits: number): PauliSum {
  const placed = terms.map(({ qubits, paulis, coefficient }) => {
    const order = [...qubits.keys()].sort((i, j) => places[qubits[i]!]! - places[qubits[j]!]!);
    return { qubits: order.map((i) => places[qubits[i]!]!), paulis: order.map((i) => paulis[i]).join(''), coefficient };
  });
  return { numQubits, terms: placed };
}

/** What the wrapper accepts: any gate, on as many qubits as working couplers join. */
function acceptedBy(target: Target, { route, layout }: TranspileOptions): Target {
  const { name, features, limits, calibration, price, queue } = target;
  const { coupling } = machineOf(target);
  const rest = { name, features, ...(limits && { limits }), ...(price && { price }), ...(queue && { queue }) };
  if (route !== false) {
    return {
      ...rest,
      ...(calibration && { calibration }),
      ...effectsOf([target], 'movesQubits'),
      numQubits: coupling?.islands[0]?.length ?? target.numQubits,
    };
  }
  if (layout) {
    throw new QError(
      'INVALID_ARGUMENT',
      'With route: false, a compiled backend keeps qubit q on qubit q, so it takes no layout.',
    );
  }
  const couplings = coupling?.graph.flatMap((neighbours, a) => neighbours.map((b) => [a, b] as const));
  return {
    ...rest,
    ...(calibration && { calibration }),
    ...(couplings && { couplings }),
    ...effectsOf([target]),
    numQubits: target.numQubits,
  };
}

/**
 * A backend that takes any circuit, compiles it for `backend` with `transpile`, and answers in terms of the original's
 * bits and qubits. A sweep is compiled once. `details.transpile` has the layouts, `twoQubitGates` and, given a
 * calibration, `successProbability`. A backend that accepts every circuit anyway gets them as they are.
 */
export function compiled(backend: Backend, { id, ...options }: CompiledOptions = {}): Backend {
  if (typeof backend?.target !== 'function') throw new QError('INVALID_ARGUMENT', 'compiled() takes a backend.');
  checkOptions(options);
  const name = id ?? backend.id;
  let latest: { target: Target; accepted: Target; prepare: ReturnType<typeof preparer> | undefined } | undefined;

  const current = async (): Promise<NonNullable<typeof latest>> => {
    const target = await backend.target();
    if (latest?.target === target) return latest;
    const isOpen = !target.gates && !target.couplings && !options.layout;
    return (latest = {
      target,
      accepted: isOpen ? target : acceptedBy(target, options),
      prepare: isOpen ? undefined : preparer(target, options),
    });
  };

  async function run<Task extends { circuit: Circuit }, Result extends RunReport>(
    purpose: Purpose,
    tasks: readonly Task[],
    { signal, onProgress }: RunOptions = {},
    send: (prepared: readonly Prepared[] | undefined) => Promise<Result[]>,
  ): Promise<Result[]> {
    const { prepare } = await current();
    const pause = createPause(signal);
    const prepared: Prepared[] = [];
    for (const { circuit } of prepare ? tasks : []) {
      await pause();
      prepared.push(prepare!(circuit, purpose));
      onProgress?.({ stage: 'compile', done: prepared.length, total: tasks.length, backend: name });
    }
    return (await send(prepare && prepared)).map((result, i) => ({
      ...result,
      ...(id !== undefined && { backend: id }),
      ...(prepared[i]?.approximationError && { warnings: [...result.warnings, approximated(prepared[i])] }),
      ...(prepared[i] && { details: { ...result.details, transpile: prepared[i].details } }),
    }));
  }

  return {
    id: name,
    target: async () => (await current()).accepted,
    sample: (tasks, runOptions) =>
      run('sample', tasks, runOptions, (prepared) =>
        backend.sample(prepared?.map(({ circuit }, i) => ({ ...tasks[i]!, circuit })) ?? tasks, runOptions),
      ),
    async estimate(tasks, runOptions) {
      tasks.forEach(checkEstimateTask);
      return run('estimate', tasks, runOptions, (prepared) => {
        // A sweep's tasks go on sharing their observables, so that the inner backend plans its measurements once.
        let previous: readonly PauliSum[] = [];
        const placed = prepared?.map(({ circuit, finalLayout }, i) => {
          const task = tasks[i]!;
          previous = task.observables.map((observable, j) =>
            prepared[i - 1] === prepared[i] && tasks[i - 1]!.observables[j] === observable
              ? previous[j]!
              : placeObservable(observable, finalLayout, circuit.numQubits),
          );
          return { ...task, circuit, observables: previous };
        });
        return backend.estimate(placed ?? tasks, runOptions);
      });
    },
  };
}

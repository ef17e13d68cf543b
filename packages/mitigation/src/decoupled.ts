import { dropFinalMeasurements, rewriteInstructions, withMeasurements } from '@q/circuit';
import { QError } from '@q/core';
import type { Backend, Circuit, Delay, Instruction, RunReport, Target, Warning } from '@q/core';
import { checkStack } from '@q/core/internal';
import { withIdleDelays } from '@q/noise';
import { durationsFrom } from '@q/noise/internal';
import { nativePauli } from './native.js';
import { checkChoice, checkOptions } from './options.js';

/** Options of `decoupled`. */
export interface DecoupledOptions {
  readonly id?: string;
  /** `XX`, the default, undoes a steady Z rotation. `XY4` is twice as long, and undoes one about any axis. */
  readonly sequence?: 'XX' | 'XY4';
}

const PULSES = { XX: 'XX', XY4: 'XYXY' };

/** A wait is filled only if it is this many times as long as the pulses, which bring errors of their own. */
const MIN_WAIT_IN_SEQUENCES = 2;

interface Decoupled {
  readonly circuit: Circuit;
  readonly sequences: number;
}

function decouple(circuit: Circuit, letters: string, { gates, calibration }: Target): Decoupled {
  const durationOf = calibration && durationsFrom(calibration);
  const dt = calibration?.dt;
  let sequences = 0;

  const fill = (wait: Delay, qubit: number): Instruction[] => {
    const pulses = [...letters].map((letter) => nativePauli(letter, qubit, gates));
    // Without a calibration, pulses take no time and the wait keeps its own unit.
    const [length, unit] = durationOf ? [durationOf(wait), 's' as const] : [wait.duration, wait.unit];
    const busy = pulses.flat().reduce((sum, pulse) => sum + (durationOf?.(pulse) ?? 0), 0);
    const tick = unit === 'dt' ? 1 : dt;
    const half = (length - busy) / (2 * pulses.length);
    const edge = tick ? Math.floor(half / tick + 1e-6) * tick : half;
    if (edge <= 0 || length < MIN_WAIT_IN_SEQUENCES * busy) return [{ ...wait, qubits: [qubit] }];
    sequences++;
    const pause = (duration: number): Delay => ({ kind: 'delay', qubits: [qubit], duration, unit });
    return [pause(edge), ...pulses.flatMap((pulse, i) => [...pulse, pause(i < pulses.length - 1 ? 2 * edge : edge)])];
  };

  const scheduled = calibration ? withIdleDelays(circuit, calibration) : circuit;
  // A qubit that nothing has touched is in |0⟩, and has no phase to lose.
  const touched = new Set<number>();
  const instructions = rewriteInstructions(scheduled.instructions, (part) => {
    if (part.kind === 'delay')
      return part.qubits.flatMap((q) => (touched.has(q) ? fill(part, q) : { ...part, qubits: [q] }));
    if (part.kind !== 'barrier') for (const qubit of part.qubits) touched.add(qubit);
    return part;
  });
  return { circuit: { ...circuit, instructions }, sequences };
}

/**
 * Dynamical decoupling: schedules each circuit by the device's gate durations, and fills its qubits' waits with evenly
 * spaced pulses that multiply to the identity. That undoes slow, coherent dephasing; it cannot undo relaxation.
 */
export function decoupled(backend: Backend, options: DecoupledOptions = {}): Backend {
  checkOptions('decoupled', options, ['sequence']);
  const { id = `decoupled(${backend.id})`, sequence = 'XX' } = options;
  checkChoice('sequence', sequence, Object.keys(PULSES));
  const message = `${backend.id} has no gate durations, so only the circuit's own delays were filled with pulses.`;

  async function physicalTarget(): Promise<Target> {
    const target = await backend.target();
    checkStack(id, 'times the gates on physical qubits', target, ['cuts', 'movesQubits']);
    if (!target.calibration || target.gates) return target;
    throw new QError(
      'INVALID_STACK',
      `${id} times native gates, but a wrapper inside it rewrites them. Put compiled outside it.`,
    );
  }

  async function run<Task extends { readonly circuit: Circuit }, Result extends RunReport>(
    tasks: readonly Task[],
    asRun: (circuit: Circuit) => Circuit,
    inner: (tasks: readonly Task[]) => Promise<Result[]>,
  ): Promise<Result[]> {
    const target = await physicalTarget();
    const warnings: Warning[] = target.calibration ? [] : [{ code: 'NOT_SCHEDULED', message }];
    const circuits = new Set(tasks.map(({ circuit }) => circuit));
    const filled = new Map(
      Array.from(circuits, (circuit) => [circuit, decouple(asRun(circuit), PULSES[sequence], target)]),
    );
    const results = await inner(tasks.map((task) => ({ ...task, circuit: filled.get(task.circuit)!.circuit })));
    return results.map((result, i) => ({
      ...result,
      backend: id,
      warnings: [...result.warnings, ...warnings],
      details: { ...result.details, decoupling: { sequences: filled.get(tasks[i]!.circuit)!.sequences } },
    }));
  }

  return {
    id,
    target: physicalTarget,
    sample: (tasks, runOptions) => run(tasks, withMeasurements, (batch) => backend.sample(batch, runOptions)),
    estimate: (tasks, runOptions) => run(tasks, dropFinalMeasurements, (batch) => backend.estimate(batch, runOptions)),
  };
}

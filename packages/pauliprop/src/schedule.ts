import { dropFinalMeasurements, flatten, isOperation } from '@q/circuit';
import { isDirective, resolveParameters } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Channel, Circuit, Instruction, NoiseModel, ParameterValues, Warning } from '@q/core';
import { amplitudeDamping, applyNoise, phaseFlip } from '@q/noise';
import { READOUT_IGNORED } from '@q/noise/internal';
import { channelSteps, placeStep } from './channel-steps.js';
import { gateSteps } from './gate-steps.js';
import type { ScheduledStep, Step } from './steps.js';

/** A circuit with its values, which yields the steps for an operator on given qubits. */
export class Schedule {
  readonly warnings: readonly Warning[];
  readonly bindings: ReadonlyMap<string, number>;
  /** In the order in which they are applied to the operator. */
  readonly #gates: readonly Instruction[];
  readonly #steps: (readonly Step[] | undefined)[];
  readonly #channels = new Map<Channel, Step[]>();
  /** A measurement whose outcome nothing reads removes coherence, and a reset is complete damping. */
  readonly #collapses = { measure: phaseFlip(0.5), reset: amplitudeDamping(1) };

  constructor(
    circuit: Circuit,
    parameters: ParameterValues | undefined,
    noise: NoiseModel | undefined,
    private readonly adjoint: boolean,
  ) {
    this.bindings = resolveParameters(circuit, parameters);
    const ideal = dropFinalMeasurements(circuit);
    const noisy = noise && applyNoise(ideal, noise);
    this.warnings = [...(noisy?.warnings ?? []), ...(noisy?.readout.some(Boolean) ? [READOUT_IGNORED] : [])];
    const gates = flatten(noisy?.circuit ?? ideal).instructions.filter(
      (instruction) => !isDirective(instruction) && instruction.kind !== 'assign',
    );
    if (gates.some((instruction) => 'body' in instruction)) {
      const message = 'Pauli propagation cannot run a circuit with conditions or loops. Use statevector or mps.';
      throw new QError('UNSUPPORTED', message);
    }
    this.#gates = adjoint ? gates.reverse() : gates;
    this.#steps = new Array<undefined>(gates.length);
  }

  /**
   * The steps of the gates in the light cone of the qubits that are set in `reached`, which gains every qubit they
   * touch. Truncation follows the last gate and every `truncateEvery`th before it, counting those outside the cone.
   */
  stepsFor(reached: Uint8Array, truncateEvery: number): ScheduledStep[] {
    const scheduled: ScheduledStep[] = [];
    const gates = this.#gates;
    gates.forEach((gate, i) => {
      // Run forwards, a channel can change even the identity.
      if (gate.qubits.some((qubit) => reached[qubit]) || (!this.adjoint && !isOperation(gate))) {
        for (const qubit of gate.qubits) reached[qubit] = 1;
        for (const step of (this.#steps[i] ??= this.#lower(gate))) scheduled.push({ step, truncates: false });
      }
      if ((gates.length - 1 - i) % truncateEvery !== 0) return;
      if (scheduled.length > 0) scheduled.at(-1)!.truncates = true;
      else scheduled.push({ step: { kind: 'scaling', probes: [], factors: [1] }, truncates: true });
    });
    return scheduled;
  }

  #lower(gate: Instruction): Step[] {
    if (isOperation(gate)) return gateSteps(gate, this.bindings, this.adjoint);
    const channel = gate.kind === 'channel' ? gate.channel : this.#collapses[gate.kind as 'measure' | 'reset'];
    if (!this.#channels.has(channel)) this.#channels.set(channel, channelSteps(channel, this.adjoint));
    return this.#channels.get(channel)!.map((step) => placeStep(step, gate.qubits));
  }
}

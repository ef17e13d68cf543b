import { isOperation } from '@q/circuit';
import { instructionName } from '@q/circuit/internal';
import { isQError, QError } from '@q/core';
import type { Instruction } from '@q/core';
import { Lowering, nearestQuarter } from '../clifford/lower.js';
import type { Step } from '../clifford/lower.js';

/** What a circuit holds besides Clifford gates. */
export interface Survey {
  /** The Pauli rotations that its other gates come to. */
  readonly rotations: number;
  /** A bound on the trace distance that rounding its angles causes. */
  readonly error: number;
}

export interface SurveyOptions {
  readonly extended: boolean;
  readonly angleTolerance?: number | undefined;
}

/** An angle this near a multiple of π/2 was probably meant to be one. */
const NEAR_MISS = 1e-3;

function notClifford(steps: readonly Step[]): QError {
  const excess = steps.reduce((max, step) => Math.max(max, 'angle' in step ? nearestQuarter(step.angle).excess : 0), 0);
  const remedy =
    excess < NEAR_MISS
      ? `Its angle is ${excess.toPrecision(2)} away from a multiple of π/2; an angleTolerance above that rounds it.`
      : 'The extended stabilizer method takes a few such gates.';
  return new QError('UNSUPPORTED', `It is not a Clifford gate. ${remedy}`);
}

/** Refuses, by name and position, the first instruction that the method cannot run. Angles must be bound. */
export function survey(instructions: readonly Instruction[], { extended, angleTolerance }: SurveyOptions): Survey {
  const lowering = new Lowering(angleTolerance);
  let current: Instruction | undefined;
  const visit = (instruction: Instruction): void => {
    current = instruction;
    if (isOperation(instruction)) {
      const steps: Step[] = [];
      lowering.lower(instruction, steps);
      if (lowering.rotations > 0 && !extended) throw notClifford(steps);
    } else if (instruction.kind === 'channel' && !lowering.errorsOf(instruction.channel)) {
      const { label = 'Its channel' } = instruction.channel;
      throw new QError(
        'UNSUPPORTED',
        `${label} is not Pauli noise. pauliTwirl() from @q/noise approximates it by some.`,
      );
    } else if (instruction.kind === 'if') {
      instruction.body.forEach(visit);
      instruction.elseBody.forEach(visit);
    } else if (instruction.kind === 'while') {
      const before = lowering.error;
      instruction.body.forEach(visit);
      lowering.error = before + instruction.maxIterations * (lowering.error - before);
    }
  };
  instructions.forEach((instruction, position) => {
    try {
      visit(instruction);
    } catch (error) {
      if (!isQError(error, 'UNSUPPORTED') || !current) throw error;
      const name = instructionName(current);
      const where = `${name} on [${current.qubits.slice(0, 8).join(', ')}]`;
      const inside = current === instruction ? '' : `, inside ${instruction.kind}`;
      const message = `Instruction ${position} (${where}${inside}): ${error.message}`;
      throw new QError('UNSUPPORTED', message, { details: { position, name, where } });
    }
  });
  return { rotations: lowering.rotations, error: lowering.error };
}

import { evaluateAngle } from '@q/circuit';
import { derivative, parametersOf } from '@q/circuit/internal';
import { createRandom, QError } from '@q/core';
import type { Expression } from '@q/core';
import { quarterTurns } from './steps.js';
import type { Rotation, ScheduledStep, Step } from './steps.js';

function isVariable(step: Step): step is Rotation & { readonly expression: Expression } {
  return step.kind === 'rotation' && step.expression !== undefined;
}

/**
 * Gives each variable angle a part in one random direction. A term whose coefficient is zero can still have a
 * derivative, as at a Clifford angle; its tangent along this direction is then not zero, and keeps it in the expansion.
 */
export function withDirections(steps: readonly ScheduledStep[]): ScheduledStep[] {
  const random = createRandom(0, 'directions');
  const scale = 1 / Math.sqrt(steps.filter(({ step }) => isVariable(step)).length);
  return steps.map(({ step, truncates }) => ({
    step: isVariable(step) ? { ...step, direction: scale * (0.5 + random.float()) } : step,
    truncates,
  }));
}

/** Whether some variable angle branches so little that truncation at `cutoff` drops every term that it adds. */
export function hasHiddenBranches(steps: readonly ScheduledStep[], cutoff: number): boolean {
  return steps.some(
    ({ step }) =>
      isVariable(step) && (quarterTurns(step.angle) !== undefined || Math.abs(Math.sin(2 * step.angle)) <= 2 * cutoff),
  );
}

function inverseOf(step: Step): Step {
  if (step.kind === 'rotation') return { ...step, angle: -step.angle, direction: step.direction && -step.direction };
  if (step.kind === 'shear') return { ...step, factor: -step.factor };
  if (step.factors.includes(0)) {
    const message =
      'A gradient replays the circuit backwards, and a reset, a mid-circuit measurement or noise of full strength ' +
      'cannot be undone. Shift the parameters instead.';
    throw new QError('UNSUPPORTED', message);
  }
  return { ...step, factors: step.factors.map((factor) => 1 / factor) };
}

/**
 * The steps that undo `steps`, as far back as the first variable angle, and on the way add each parameter's derivative
 * to `gradient`.
 */
export function replayOf(
  steps: readonly ScheduledStep[],
  bindings: ReadonlyMap<string, number>,
  gradient: Map<string, number>,
): ScheduledStep[] {
  const replay: ScheduledStep[] = [];
  const first = steps.findIndex(({ step }) => isVariable(step));
  for (let i = steps.length - 1; first >= 0 && i >= first; i--) {
    const step = inverseOf(steps[i]!.step);
    const truncates = steps[i - 1]?.truncates ?? true;
    if (!isVariable(step)) {
      replay.push({ step, truncates });
      continue;
    }
    const { expression } = step;
    const onDerivative = (byAngle: number): void => {
      for (const name of parametersOf(expression)) {
        gradient.set(name, (gradient.get(name) ?? 0) + byAngle * evaluateAngle(derivative(expression, name), bindings));
      }
    };
    if (step.direction || quarterTurns(step.angle) === undefined) {
      replay.push({ step: { ...step, onDerivative }, truncates });
    } else {
      // Reading the derivative first lets a Clifford rotation turn the terms in place.
      replay.push({ step: { ...step, angle: 0, onDerivative }, truncates: false }, { step, truncates });
    }
  }
  return replay;
}

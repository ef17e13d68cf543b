import { createRandom, QError } from '@q/core';
import type { RunOptions } from '@q/core';
import { checkInteger, createPause } from '@q/core/internal';
import { assignmentOf } from './problems.js';
import type { Assignment, QaoaProblem } from './problems.js';
import { neighboursOf } from './quadratic.js';

/**
 * A classical tabu search from a solution: each of `steps` (20 for each variable) flips the best bit that was not flipped
 * lately. Its answer is never worse than the start, and owes nothing further to a quantum computer.
 */
export async function polishSolution(
  problem: QaoaProblem,
  solution: string,
  options: { readonly steps?: number } & Omit<RunOptions, 'onProgress'> = {},
): Promise<Assignment> {
  const { size } = problem.energy;
  const { steps = 20 * size, seed = 0, signal } = options;
  checkInteger('steps', steps, 0);
  if (solution.length !== size || /[^01]/.test(solution))
    throw new QError('INVALID_ARGUMENT', `The solution must be ${size} bits.`);
  const [neighbours, random, pause] = [neighboursOf(problem.energy), createRandom(seed, 'polish'), createPause(signal)];
  const [bits, freeAt] = [Uint8Array.from(solution, Number), new Float64Array(size)];
  /** What setting each bit adds to the energy. */
  const fields = Float64Array.from(neighbours, (around, i) =>
    around.reduce((sum, [j, weight]) => (j === i || bits[j] ? sum + weight : sum), 0),
  );
  let [best, level, lowest] = [assignmentOf(problem, solution), 0, 0];
  for (let step = 0; step < steps; step++) {
    if (step % 64 === 0) await pause();
    let [chosen, least] = [random.int(size), Infinity];
    for (let k = 0, i = chosen; k < size; k++, i = i + 1 === size ? 0 : i + 1) {
      const change = bits[i] ? -fields[i]! : fields[i]!;
      if (change < least && (freeAt[i]! <= step || level + change < lowest)) [chosen, least] = [i, change];
    }
    bits[chosen]! ^= 1;
    const sign = bits[chosen] ? 1 : -1;
    level += sign * fields[chosen]!;
    for (const [other, weight] of neighbours[chosen]!) if (other !== chosen) fields[other]! += sign * weight;
    freeAt[chosen] = step + 2 + random.int(Math.ceil(Math.max(size / 8, Math.min(size / 2, 10))));
    if ((level < lowest - 1e-9 || !best.feasible) && problem.isFeasible(bits.join('')))
      [best, lowest] = [assignmentOf(problem, bits.join('')), level];
  }
  return best;
}

import { isInputError, isQError, QError } from '@q/core';
import type { Circuit, Sampler, SplitCandidate, Warning } from '@q/core';
import { obstacleFinder } from './eligibility.js';

/** The samplers' ids, with `#1`, `#2`… added to those that repeat. It refuses anything but samplers. */
export function uniqueIds(samplers: readonly Sampler[]): string[] {
  if (!Array.isArray(samplers) || samplers.length === 0 || !samplers.every((s) => typeof s?.sample === 'function')) {
    throw new QError('INVALID_ARGUMENT', 'shotwise needs a list of one or more backends.');
  }
  const given = samplers.map(({ id }) => id);
  const taken = new Set(given);
  return given.map((id) => {
    if (given.indexOf(id) === given.lastIndexOf(id)) return id;
    let copy = 1;
    while (taken.has(`${id}#${copy}`)) copy++;
    taken.add(`${id}#${copy}`);
    return `${id}#${copy}`;
  });
}

/** Whether someone stopped the work on purpose, which is no reason to move it elsewhere. */
export function isAbort(error: unknown): boolean {
  // After the user's own timeout the jobs go on, and running their shots elsewhere too would pay twice.
  const isUsersLimit = isQError(error, 'BUDGET_EXCEEDED') || (isQError(error, 'TIMEOUT') && 'task' in error.details);
  return isUsersLimit || isQError(error, 'ABORTED') || (error instanceof Error && error.name === 'AbortError');
}

/** The message of anything thrown. */
export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The backends of one run: which of them can take a circuit, and which have failed. */
export class Pool {
  /** What each failed backend threw, by index. */
  readonly failures = new Map<number, unknown>();
  readonly members: SplitCandidate[] = [];
  private readonly finders = new Map<number, (circuit: Circuit) => string | undefined>();
  private readonly able = new Map<Circuit, SplitCandidate[]>();

  private constructor(readonly ids: readonly string[]) {}

  /** Asks each backend for its target. One that does not answer has failed. */
  static async open(samplers: readonly Sampler[], ids: readonly string[]): Promise<Pool> {
    const pool = new Pool(ids);
    const answers = await Promise.allSettled(samplers.map(async (sampler) => sampler.target()));
    answers.forEach((answer, index) => {
      if (answer.status === 'rejected') {
        if (isAbort(answer.reason) || isQError(answer.reason, 'INVALID_STACK')) throw answer.reason;
        pool.failures.set(index, answer.reason);
      } else {
        pool.members.push({ id: ids[index]!, index, target: answer.value, sampler: samplers[index]! });
        pool.finders.set(index, obstacleFinder(answer.value));
      }
    });
    if (pool.members.length === 0) throw pool.exhausted();
    return pool;
  }

  /** The backends that can run the circuit and have not failed. It throws if there is none. */
  candidates(circuit: Circuit): SplitCandidate[] {
    let able = this.able.get(circuit);
    if (!able) {
      able = this.members.filter(({ index }) => this.finders.get(index)!(circuit) === undefined);
      this.able.set(circuit, able);
    }
    const working = able.filter(({ index }) => !this.failures.has(index));
    if (working.length === 0) throw this.exhausted(circuit);
    return working;
  }

  failureWarning(index: number): Warning {
    const reason = reasonOf(this.failures.get(index));
    const message = `${this.ids[index]} failed, so its work moved to the other backends. Its error: ${reason}`;
    return { code: 'BACKEND_FAILED', message };
  }

  private exhausted(circuit?: Circuit): QError {
    const reasons = this.ids.map((id, index) =>
      this.failures.has(index)
        ? `${id} failed: ${reasonOf(this.failures.get(index)).replace(/\.$/, '')}`
        : `${id} ${this.finders.get(index)!(circuit!)}`,
    );
    const errors = [...this.failures.values()];
    const [cause] = errors;
    // Where every backend that tried blames the request in the same words, those words are the whole story.
    const isUnanimous = errors.every((error) => reasonOf(error) === reasonOf(cause));
    if (isUnanimous && isInputError(cause)) return cause as QError;
    const code = errors.every(isInputError) ? 'UNSUPPORTED' : 'BACKEND_FAILED';
    return new QError(code, `No backend can run this circuit. ${reasons.join('; ')}.`, { cause });
  }
}

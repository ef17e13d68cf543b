import { createPause, throwIfAborted } from './abort.js';
import type { RunOptions } from './backend.js';
import type { Circuit } from './circuit.js';
import { QError } from './error.js';

/** Refuses a circuit that is wider than the simulator `id` was told to take. */
export function checkCircuitWidth({ numQubits }: Circuit, id: string, maxQubits = Infinity): void {
  if (numQubits <= maxQubits) return;
  const message = `The circuit has ${numQubits} qubits, but ${id} takes at most ${maxQubits}. Cut it with @q/cutting.`;
  throw new QError('LIMIT_EXCEEDED', message);
}

/** Answers a simulator's tasks one after another, with progress, and with pauses in which an abort can arrive. */
export async function answerEach<Task, Result>(
  id: string,
  tasks: readonly Task[],
  { signal, onProgress }: RunOptions,
  answer: (task: Task, index: number) => Promise<Result>,
): Promise<Result[]> {
  const pause = createPause(signal);
  const results: Result[] = [];
  for (const task of tasks) {
    await pause();
    results.push(await answer(task, results.length));
    onProgress?.({ stage: 'circuits', done: results.length, total: tasks.length, backend: id });
  }
  throwIfAborted(signal);
  return results;
}

import { createPause } from './abort.js';
import type { RunOptions } from './backend.js';

/** A pure function of plain data. A remote worker finds it by `name`, since code never travels. */
export interface Work<Input, Output> {
  readonly name: string;
  /** Refuses what is not a valid input. A remote worker calls it on all that arrives. */
  check?(input: unknown): Input;
  run(input: Input, options: Pick<RunOptions, 'signal'>): Output | Promise<Output>;
}

/** Runs independent pieces of work: in this thread, on workers, or on a cluster. Output i is for input i. */
export interface Scheduler {
  map<Input, Output>(
    work: Work<Input, Output>,
    inputs: readonly Input[],
    options?: Omit<RunOptions, 'seed'>,
  ): Promise<Output[]>;
}

/** Runs the pieces one after another in this thread. */
export function inlineScheduler(): Scheduler {
  return {
    async map(work, inputs, { signal, onProgress } = {}) {
      const pause = createPause(signal);
      const outputs = [];
      for (const input of inputs) {
        await pause();
        outputs.push(await work.run(input, { signal }));
        onProgress?.({ stage: work.name, done: outputs.length, total: inputs.length });
      }
      return outputs;
    },
  };
}

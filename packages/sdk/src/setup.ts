import { someInstruction } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Backend, Circuit, GradientEstimator } from '@q/core';
import { cutting } from '@q/cutting';
import { shotwise } from '@q/shotwise';
import { backendByName } from './names.js';
import type { NamedBackend } from './names.js';
import type { BackendOptions } from './options.js';

/** Where a circuit runs. */
export interface SetupOptions extends BackendOptions {
  /** A name or a backend, or a list of them to spread the shots over. By default `auto`. */
  readonly backend?: string | Backend | readonly (string | Backend)[];
  /** Cuts the circuit into fragments no wider than this. */
  readonly maxQubits?: number;
}

/** The backends that the options list, of which there is at least one. */
export function listedBackends({ backend = 'auto' }: SetupOptions): (string | Backend)[] {
  const listed = [backend].flat();
  if (listed.length === 0) throw new QError('INVALID_ARGUMENT', 'The list of backends is empty.');
  return listed;
}

/** The backends as one, before any cutting. */
export function poolOf(members: readonly Backend[]): Backend {
  return members.length === 1 ? members[0]! : shotwise(members);
}

/** A circuit is cut if the user set a width or marked a cut, or if it is wider than every device. */
export async function needsCutting(circuit: Circuit, pool: Backend, { maxQubits }: SetupOptions): Promise<boolean> {
  if (maxQubits !== undefined) return true;
  if (someInstruction(circuit.instructions, (part) => part.kind === 'cut' || ('cut' in part && part.cut === true)))
    return true;
  return circuit.numQubits > (await pool.target()).numQubits;
}

/** The stack of backends that `sample` and `estimate` would run this circuit on. Keep it to run many like it. */
export async function backendFor(circuit: Circuit, options: SetupOptions = {}): Promise<Required<NamedBackend>> {
  const { backend: _listed, maxQubits, ...own } = options;
  const listed = listedBackends(options);
  const members: NamedBackend[] = await Promise.all(
    listed.map((one) => (typeof one === 'string' ? backendByName(one, own) : one)),
  );
  const pool = poolOf(members);
  const top = (await needsCutting(circuit, pool, options)) ? cutting(pool, { maxQubits }) : pool;
  return {
    id: top.id,
    target: () => top.target(),
    sample: (tasks, run) => top.sample(tasks, run),
    estimate: (tasks, run) => top.estimate(tasks, run),
    ...('gradient' in top && { gradient: (top as Backend & GradientEstimator).gradient.bind(top) }),
    // Backends that the caller made are the caller's to close.
    close: async () =>
      void (await Promise.all(members.map((member, i) => typeof listed[i] === 'string' && member.close?.()))),
  };
}

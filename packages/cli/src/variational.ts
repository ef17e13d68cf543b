import { resolve } from 'node:path';
import type { VariationalOptions, WorkflowReport } from '@q/algorithms';
import { checkpointFolder } from '@q/algorithms/node';
import { circuit } from '@q/circuit';
import type { Backend } from '@q/core';
import * as optimize from '@q/optimize';
import { backendFor } from '@q/sdk';
import { isRemoteName } from '@q/sdk/internal';
import { withSetup } from './backend-setup.js';
import type { Context } from './context.js';
import { withProgress } from './progress.js';
import type { VariationalFlags } from './variational-flags.js';

const MAKERS = {
  'l-bfgs-b': optimize.lbfgsb,
  cobyla: optimize.cobyla,
  'nelder-mead': optimize.nelderMead,
  'gradient-descent': optimize.gradientDescent,
  adam: optimize.adam,
  spsa: optimize.spsa,
  'cma-es': optimize.cmaEs,
  'differential-evolution': optimize.differentialEvolution,
  'monte-carlo': optimize.monteCarlo,
};

/** A device cannot be exact, so it gets this many when none are asked for. */
const DEVICE_SHOTS = 4096;

/** Runs an algorithm on circuits of `numQubits`, with the backend, optimizer and checkpoints that the flags ask for. */
export function withVariational<Result>(
  flags: VariationalFlags,
  numQubits: number,
  request: unknown,
  context: Context,
  work: (options: VariationalOptions & { readonly backend: Backend }) => Promise<Result>,
): Promise<Result> {
  const { precision, maxIterations, checkpoint, checkpointInterval: interval } = flags;
  const onDevice = flags.backend?.some((name) => isRemoteName(name) || name.startsWith('fake:'));
  const shots = flags.shots ?? (onDevice && precision === undefined ? DEVICE_SHOTS : undefined);
  const name =
    flags.optimizer ?? (maxIterations === undefined ? undefined : (shots ?? precision) ? 'spsa' : 'l-bfgs-b');
  const optimizer = name && MAKERS[name]({ maxIterations });
  const checkpoints =
    checkpoint === undefined ? undefined : checkpointFolder(resolve(context.cwd, checkpoint), { interval });
  if (checkpoints) context.holdInterrupt();
  return withSetup(flags, [request, flags], context, async ({ seed, ...setup }) => {
    const backend = await backendFor(circuit(numQubits).build(), setup);
    return withProgress(context, (run) =>
      work({ ...run, backend, seed, shots, precision, optimizer, checkpoints }),
    ).finally(() => backend.close());
  });
}

export function describeWork({ circuits, shots, seconds }: WorkflowReport): string[] {
  return ['work', `${circuits} circuits, ${shots} shots, ${seconds.toFixed(2)} s`];
}

/** The history of an optimisation, as a picture. */
export async function convergenceSvg(
  label: string,
  history: readonly number[],
  marks: Readonly<Record<string, number | undefined>> = {},
): Promise<string> {
  const levels = Object.entries(marks).flatMap(([name, y]) =>
    y === undefined ? [] : [{ label: name, points: [1, history.length].map((x) => ({ x, y })) }],
  );
  const series = [{ label: 'Best so far', points: history.map((y, step) => ({ x: step + 1, y })) }, ...levels];
  return (await import('@q/viz/plots')).seriesSvg(series, { x: { label: 'Step' }, y: { label } });
}

import { bindAll, withMeasurements } from '@q/circuit';
import { checkEstimateTask, QError } from '@q/core';
import type { Device, EstimateTask, JsonValue, SampleTask, Target, TargetLimits } from '@q/core';
import { apportion, checkInteger } from '@q/core/internal';
import { spendingOf, totalSpending } from './budget.js';
import type { Spending } from './budget.js';
import type { AnyTask } from './fingerprint.js';

/** The part of a device that makes no network call. */
export type OfflineDevice = Pick<Device, 'id' | 'settings' | 'nominalTarget' | 'encode' | 'encodeEstimates'>;

/** Some or all of the shots of one of a task's circuits. */
export interface JobPiece {
  /** The circuit's place in the task. */
  readonly item: number;
  readonly shots?: number;
  /** The length of its bit strings or, for an estimate, its number of observables. */
  readonly width: number;
}

/** One job, ready to send. */
export interface PlannedJob extends Spending {
  readonly pieces: readonly JobPiece[];
  readonly payload: JsonValue;
}

/** What a submit would send, and what it would cost. */
export interface JobPlan extends Spending {
  readonly jobs: readonly PlannedJob[];
}

/** More than this for one task is a mistake, and not a plan. */
const MAX_PIECES = 1_000_000;

function piecesOf(
  tasks: readonly AnyTask[],
  { maxShots = Infinity, maxShotsPerJob = Infinity }: TargetLimits,
): JobPiece[] {
  const most = Math.min(maxShots, maxShotsPerJob);
  const counts = tasks.map((task) => ('observables' in task ? 1 : Math.max(1, Math.ceil(task.shots / most))));
  if (counts.reduce((a, b) => a + b, 0) > MAX_PIECES) {
    throw new QError(
      'LIMIT_EXCEEDED',
      `At ${most} shots each, this would take over ${MAX_PIECES} runs. Ask for fewer shots.`,
    );
  }
  return tasks.flatMap((task, item): JobPiece[] => {
    if ('observables' in task) return [{ item, shots: task.shots, width: task.observables.length }];
    const shares = apportion(task.shots, new Array<number>(counts[item]!).fill(1));
    return shares.map((shots) => ({ item, shots, width: task.circuit.numClbits }));
  });
}

/** Fills jobs in order. Where a job has one shot count, there is an open job for each count. */
function pack(tasks: readonly AnyTask[], limits: TargetLimits): JobPiece[][] {
  const { maxCircuitsPerJob = Infinity, maxShotsPerJob = Infinity, maxGatesPerJob = Infinity, equalShots } = limits;
  const jobs: JobPiece[][] = [];
  const open = new Map<number, { pieces: JobPiece[]; shots: number; gates: number }>();
  for (const piece of piecesOf(tasks, limits)) {
    const { shots = 0 } = piece;
    const gates = tasks[piece.item]!.circuit.instructions.length;
    const kind = equalShots ? shots : 0;
    let job = open.get(kind);
    if (
      !job ||
      job.pieces.length >= maxCircuitsPerJob ||
      job.shots + shots > maxShotsPerJob ||
      job.gates + gates > maxGatesPerJob
    ) {
      open.set(kind, (job = { pieces: [], shots: 0, gates: 0 }));
      jobs.push(job.pieces);
    }
    job.pieces.push(piece);
    job.shots += shots;
    job.gates += gates;
  }
  return jobs;
}

function prepare(task: AnyTask, { id }: OfflineDevice, { numQubits }: Target): AnyTask {
  if ('observables' in task) checkEstimateTask(task);
  else checkInteger('shots', task.shots, 1);
  if (task.circuit.numQubits > numQubits) {
    const message = `The circuit has ${task.circuit.numQubits} qubits, and ${id} has ${numQubits}. Cut it with cutting().`;
    throw new QError('LIMIT_EXCEEDED', message);
  }
  const bound = bindAll(task.circuit, task.parameters);
  return { ...task, parameters: undefined, circuit: 'observables' in task ? bound : withMeasurements(bound) };
}

function encode(device: OfflineDevice, tasks: readonly AnyTask[], target: Target): JsonValue {
  if (tasks.every((task) => !('observables' in task))) return device.encode(tasks as SampleTask[], target);
  if (device.encodeEstimates && tasks.every((task) => 'observables' in task)) {
    return device.encodeEstimates(tasks as EstimateTask[], target);
  }
  const reason = device.encodeEstimates
    ? 'cannot mix samples and estimates in one task'
    : 'has no estimator of its own';
  throw new QError('UNSUPPORTED', `${device.id} ${reason}.`);
}

/** Splits tasks into jobs within the device's limits, and encodes them all. A submit and a dry run both start here. */
export function planJobs(
  device: OfflineDevice,
  given: readonly AnyTask[],
  target: Target,
  { maxCircuitsPerJob: wanted = Infinity }: { readonly maxCircuitsPerJob?: number },
): JobPlan {
  const tasks = given.map((task) => prepare(task, device, target));
  const { limits = {}, price } = target;
  const maxCircuitsPerJob = Math.min(wanted, limits.maxCircuitsPerJob ?? Infinity);
  const jobs = pack(tasks, { ...limits, maxCircuitsPerJob }).map((pieces) => {
    const batch = pieces.map(({ item, shots }) => ({ ...tasks[item]!, shots }) as AnyTask);
    return {
      pieces,
      payload: encode(device, batch, target),
      ...spendingOf(price, pieces.length, totalSpending(pieces).shots),
    };
  });
  return { jobs, ...totalSpending(jobs) };
}

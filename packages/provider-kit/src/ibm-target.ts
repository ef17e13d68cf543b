import { isGateName } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Calibration, GateCalibration, GateName, QubitCalibration, Target } from '@q/core';

/** IBM caps a job's executions at this, and no longer enforces the `max_shots` of a configuration. */
export const IBM_MAX_SHOTS = 10_000_000;

type Pair = readonly [number, number];
type Fields = Readonly<Record<string, unknown>>;

const SECONDS: Readonly<Record<string, number>> = { s: 1, ms: 1e-3, us: 1e-6, µs: 1e-6, μs: 1e-6, ns: 1e-9, ps: 1e-12 };

function refuse(message: string): never {
  throw new QError('INVALID_FILE', message);
}

function open(input: unknown, kind: string): Fields {
  let value = input;
  try {
    if (typeof input === 'string') value = JSON.parse(input.replace(/^\uFEFF/, ''));
  } catch (cause) {
    throw new QError('PARSE_ERROR', `The IBM ${kind} file is not valid JSON: ${(cause as Error).message}`, { cause });
  }
  return typeof value === 'object' && value ? (value as Fields) : refuse(`The IBM ${kind} file must hold an object.`);
}

function listIn(value: unknown, what: string): readonly unknown[] {
  return Array.isArray(value) ? value : refuse(`${what} is missing, or is not a list.`);
}

function qubitsIn(value: unknown, numQubits: number, what: string): number[] {
  const qubits = listIn(value, what) as number[];
  if (qubits.every((qubit) => Number.isInteger(qubit) && qubit >= 0 && qubit < numQubits)) return [...qubits];
  return refuse(`${what} is [${qubits.join(', ')}], but the device's qubits are 0 to ${numQubits - 1}.`);
}

/** Reads a list of `{ name, unit, value }` records. */
function measured(list: unknown, owner: string): Record<'time' | 'chance', (name: string) => number | undefined> {
  const records = listIn(list, `The record of ${owner}`) as readonly (Fields | null)[];
  const read = (name: string, max: number): { value: number; unit: unknown } | undefined => {
    const { value, unit } = records.find((record) => record?.name === name) ?? {};
    if (value === undefined || value === null) return undefined;
    if (typeof value === 'number' && value >= 0 && value <= max) return { value, unit };
    return refuse(`The ${name} of ${owner} cannot be ${JSON.stringify(value)}.`);
  };
  return {
    chance: (name) => read(name, 1)?.value,
    time(name) {
      const time = read(name, Infinity);
      if (!time) return undefined;
      const unit = String(time.unit);
      if (!Object.hasOwn(SECONDS, unit))
        refuse(`The ${name} of ${owner} is in "${unit}", which is not a unit of time.`);
      return time.value * SECONDS[unit]!;
    },
  };
}

function readQubit(list: unknown, qubit: number): QubitCalibration {
  const { time, chance } = measured(list, `qubit ${qubit}`);
  const [t1, t2, readoutDuration] = [time('T1'), time('T2'), time('readout_length')];
  const oneGivenZero = chance('prob_meas1_prep0') ?? chance('readout_error');
  const zeroGivenOne = chance('prob_meas0_prep1') ?? chance('readout_error');
  return {
    ...(t1 && { t1 }),
    ...(t2 && { t2 }),
    ...(oneGivenZero !== undefined && zeroGivenOne !== undefined && { readout: { oneGivenZero, zeroGivenOne } }),
    ...(readoutDuration !== undefined && { readoutDuration }),
  };
}

function readCalibration(properties: Fields, numQubits: number, gates: readonly string[]): Calibration {
  const qubits = listIn(properties.qubits, 'In the IBM properties, "qubits"').map(readQubit);
  if (qubits.length !== numQubits) {
    refuse(`The IBM properties describe ${qubits.length} qubits, but the configuration has ${numQubits}.`);
  }
  const entries = listIn(properties.gates, 'In the IBM properties, "gates"') as readonly (Fields | null)[];
  // Properties also list gates that the device does not offer.
  const offered = entries.filter((entry) => entry?.gate === 'reset' || gates.includes(entry?.gate as string));
  return {
    qubits,
    gates: offered.map((entry): GateCalibration => {
      const name = entry!.gate as GateName | 'reset';
      const operands = qubitsIn(entry!.qubits, numQubits, `The qubit list of a ${name} gate`);
      const { time, chance } = measured(entry!.parameters, `${name} on ${operands.join(', ')}`);
      const [error, duration] = [chance('operational') === 0 ? 1 : chance('gate_error'), time('gate_length')];
      return {
        name,
        qubits: operands,
        ...(error !== undefined && { error }),
        ...(duration !== undefined && { duration }),
      };
    }),
  };
}

function readCouplings(map: unknown, numQubits: number): Pair[] {
  return listIn(map, 'In the IBM configuration, "coupling_map"').map((entry) => {
    const pair = qubitsIn(entry, numQubits, 'A coupler');
    return pair.length === 2 ? [pair[0]!, pair[1]!] : refuse(`The coupler [${pair.join(', ')}] is not a pair.`);
  });
}

/**
 * A target from IBM's `configuration` and `properties` documents, as JSON text or already parsed. Figures are kept as
 * measured: a dead coupler stays among the couplings with an error of 1, and T2 may exceed 2·T1.
 */
export function ibmTarget(configuration: unknown, properties?: unknown): Target {
  const chip = open(configuration, 'configuration');
  const { backend_name: name, n_qubits: numQubits, dt } = chip;
  if (typeof name !== 'string' || typeof numQubits !== 'number' || !Number.isInteger(numQubits) || numQubits < 1) {
    const hint = 'qubits' in chip ? ' This looks like the properties, which come second.' : '';
    refuse(`An IBM configuration needs a "backend_name" and a positive "n_qubits".${hint}`);
  }
  const basis = listIn(chip.basis_gates, 'In the IBM configuration, "basis_gates"').map(String);
  const gates = basis.filter(isGateName);
  const supported = [...basis, ...listIn(chip.supported_instructions ?? [], '"supported_instructions"')];
  const figures = properties === undefined ? undefined : open(properties, 'properties');
  if (typeof figures?.backend_name === 'string' && figures.backend_name !== name) {
    refuse(`The configuration is of ${name}, but the properties are of ${figures.backend_name}.`);
  }
  return {
    name,
    numQubits,
    gates,
    ...(chip.coupling_map !== null && { couplings: readCouplings(chip.coupling_map, numQubits) }),
    features: {
      midCircuitMeasurement: chip.multi_meas_enabled === true || supported.includes('if_else'),
      reset: supported.includes('reset'),
      conditions: chip.conditional === true || supported.includes('if_else'),
    },
    limits: { maxShots: IBM_MAX_SHOTS },
    ...(figures && {
      calibration: { ...readCalibration(figures, numQubits, gates), ...(typeof dt === 'number' && { dt: dt * 1e-9 }) },
    }),
  };
}

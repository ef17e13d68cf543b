import { readdirSync, readFileSync } from 'node:fs';
import { bind, circuitMatrix, createCircuit, gate, GATES, parameter, usedQubits, withMeasurements } from '@q/circuit';
import { matrixDistance } from '@q/circuit/internal';
import { createRandom, isQError } from '@q/core';
import type { Circuit, Counts, GateName } from '@q/core';
import { parseQasm, toQasm2, toQasm3 } from '@q/qasm';
import { toQir } from '@q/qir';
import { arbitraryCircuit, assertCountsMatch, referenceProbabilities } from '@q/testing';
import fc from 'fast-check';
import { classicalProgram } from '../../../packages/qasm/src/test-support/classical-programs.js';
import { distanceUpToPhase } from '../../../packages/qasm/src/test-support/distance.js';
import { corpusPath } from '../../test-support/corpus.js';
import type { Bench } from '../bench.js';

// Nothing is timed here: other tools read what we write, and must find the same meaning.

type Named = readonly [name: string, circuit: Circuit];

const READERS = { qasm2: toQasm2, 'qasm2 legacy': toQasm2, qasm3: toQasm3 };
const TOLERANCE = 1e-7;
const MAX_RUN_QUBITS = 8;
const ANGLES = [0.7, -1.9, 2.6, 0.4];

function corpus(): Named[] {
  const files = ['qasm2', 'qasm3'].flatMap((folder) =>
    readdirSync(corpusPath(folder), { recursive: true, encoding: 'utf8' }).map((name) => `${folder}/${name}`),
  );
  return files
    .filter((file) => file.endsWith('.qasm') && !file.includes('grammar-valid'))
    .flatMap((file): Named[] => {
      try {
        const circuit = parseQasm(readFileSync(corpusPath(file), 'utf8'));
        return [
          [
            file,
            bind(
              circuit,
              circuit.parameters.map(() => 1.3),
            ),
          ],
        ];
      } catch (error) {
        if (isQError(error)) return [];
        throw error;
      }
    });
}

function random(count: number, dynamic: boolean): Named[] {
  const circuits = fc.sample(arbitraryCircuit({ maxQubits: 4, maxGates: 12, dynamic }), { numRuns: count, seed: 1 });
  const last = dynamic ? [{ kind: 'measure', qubits: [0], clbit: 2 } as const] : [];
  return circuits.map((circuit, i) => [
    `random ${i}`,
    { ...circuit, instructions: [...circuit.instructions, ...last] },
  ]);
}

/** Each standard gate with unbound parameters, on qubits in a lopsided order. */
function symbolicGates(): Named[] {
  return (Object.keys(GATES) as GateName[]).map((name) => {
    const params = ['d', 'c', 'b', 'a'].slice(0, GATES[name].numParams).map(parameter);
    return [
      name,
      createCircuit({ numQubits: 3, instructions: [gate(name, [2, 0, 1].slice(0, GATES[name].numQubits), params)] }),
    ];
  });
}

/** Rotations that add up to special angles, which is where simulators take short cuts. */
function quarterTurns(): Named[] {
  const random = createRandom(1);
  const names = ['rx', 'rx', 'rx', 'ry', 'ry', 'rz', 'h', 'x', 'y', 'z', 's', 'cx', 'cz'] as const;
  return Array.from({ length: 300 }, (_, i) => {
    const instructions = Array.from({ length: 30 }, () => {
      const [name, qubit] = [names[random.int(names.length)]!, random.int(2)];
      const angles = [(Math.PI / 2) * (random.int(8) - 3)].slice(0, GATES[name].numParams);
      return gate(name, [qubit, 1 - qubit].slice(0, GATES[name].numQubits), angles);
    });
    return [`quarter turns ${i}`, createCircuit({ numQubits: 2, instructions })];
  });
}

/** The text, or undefined if the format cannot express the circuit. */
function written(write: (circuit: Circuit) => string, circuit: Circuit): string | undefined {
  try {
    return write(circuit);
  } catch (error) {
    if (isQError(error, 'UNSUPPORTED')) return undefined;
    throw error;
  }
}

export default async function (bench: Bench): Promise<void> {
  const peer = bench.peer('bench_interchange.py', { threads: 1 });

  /** `check` throws if the peer finds another meaning, and returns a reason if the circuit could not be compared. */
  async function row(
    name: string,
    circuits: () => Named[],
    check: (circuit: Circuit) => Promise<string | null>,
  ): Promise<void> {
    if (!bench.selected(name)) return;
    const all = circuits();
    let agreed = 0;
    for (const [label, circuit] of all) {
      const reason = await check(circuit).catch((cause: unknown) => {
        throw new Error(`${name}: ${label} differs.`, { cause });
      });
      if (reason) console.error(`${name}: ${label}: ${reason}`);
      else agreed++;
    }
    bench.report(name, `${agreed} of ${all.length}`);
  }

  for (const [reader, write] of Object.entries(READERS)) {
    await row(
      `Qiskit ${reader}: same operator`,
      () => [...symbolicGates(), ...random(100, false)],
      async (circuit) => {
        const values = Object.fromEntries(circuit.parameters.map((name, i) => [name, ANGLES[i]!]));
        const request =
          reader === 'qasm3' ? { text: write(circuit), values } : { text: write(bind(circuit, values)), values: {} };
        const [re, im] = (await peer.call<number[][]>('operator', { reader, ...request })).map((part) =>
          Float64Array.from(part),
        );
        const ours = circuitMatrix(circuit, values);
        const distance = (reader === 'qasm3' ? matrixDistance : distanceUpToPhase)({ ...ours, re: re!, im: im! }, ours);
        if (!(distance < TOLERANCE)) throw new Error(`The operators are ${distance} apart:\n${request.text}`);
        return null;
      },
    );
    await row(`Qiskit ${reader}: public files`, corpus, async (circuit) => {
      const isSmall = circuit.numQubits <= MAX_RUN_QUBITS;
      const text = written(write, isSmall ? withMeasurements(circuit) : circuit);
      if (text === undefined) return 'the format cannot express it';
      const refusal = await peer.call<string | null>('loads', { text, reader });
      if (refusal || !isSmall) return refusal;
      const [theirs, ours] = [
        await peer.call<Record<string, number>>('probabilities', { text, reader }),
        referenceProbabilities(circuit),
      ];
      const differing = Object.keys({ ...ours, ...theirs }).find(
        (bits) => Math.abs((ours[bits] ?? 0) - (theirs[bits] ?? 0)) > TOLERANCE,
      );
      if (differing !== undefined) throw new Error(`The chance of ${differing} differs.`);
      return null;
    });
  }

  const runQir = (shots: number) => async (circuit: Circuit) => {
    const isSmall = usedQubits(circuit).length <= MAX_RUN_QUBITS;
    const counts = await peer.call<Counts>('qir_counts', { text: toQir(circuit), shots: isSmall ? shots : 0 });
    if (isSmall) assertCountsMatch(counts, referenceProbabilities(circuit));
    return null;
  };
  const programs = (): Named[] =>
    Array.from({ length: 100 }, (_, seed) => [`program ${seed}`, parseQasm(classicalProgram(seed).text)]);
  await row('QIR: public files', corpus, runQir(500));
  await row(
    'QIR: random circuits, half of them dynamic',
    () => [...random(50, false), ...random(50, true)],
    runQir(2000),
  );
  await row('QIR: rotations by quarter turns', quarterTurns, runQir(300));
  await row('QIR: random classical programs', programs, runQir(1));
}

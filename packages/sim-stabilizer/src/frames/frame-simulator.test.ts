import { expect, test } from 'vitest';
import expected from '../test-support/stim.json';
import { createFrameSimulator } from './frame-simulator.js';

const share = (bits: Uint8Array) => bits.reduce((a, b) => a + b, 0) / bits.length;
const unpacked = { packed: false };

test.each(expected.frames.map((entry, i) => ({ ...entry, i })))(
  "moves supplied frames as Stim's flip simulator does, case $i",
  ({ text, start, end, flips }) => {
    const table = (letters: string) =>
      Uint8Array.from({ length: 24 }, (_, i) => Number(letters.includes(start[i % 6]![Math.floor(i / 6)]!)));
    const simulator = createFrameSimulator({
      numQubits: 4,
      shots: 6,
      x: table('XY'),
      z: table('ZY'),
      packed: false,
      randomize: false,
      threads: 1,
    });
    for (const line of text.split('\n')) simulator.apply(line);
    expect(start.map((_, shot) => simulator.frame(shot))).toEqual(end);
    expect(simulator.measurements(unpacked).join('')).toBe(flips);
  },
);

test('supplied tables are read before each circuit and updated in place', () => {
  const [x, z, measurements] = [Uint8Array.of(0b101, 0b10, 0, 0), new Uint8Array(4), Uint8Array.of(0b110, 0, 0, 0)];
  const simulator = createFrameSimulator({
    numQubits: 2,
    shots: 10,
    x,
    z,
    measurements,
    numMeasurements: 1,
    randomize: false,
  });
  simulator.apply('CX 0 1\nH 0\nCX rec[-1] 1');
  expect([[...x], [...z]]).toEqual([
    [0, 0, 0b011, 0b10],
    [0b101, 0b10, 0, 0],
  ]);
  x[2] = 0xf0;
  simulator.apply('X_ERROR(1) 1\nM 1');
  expect([...measurements]).toEqual([0b110, 0, 0x0f, 0b01]);
  expect(simulator.measurements(unpacked).join('')).toBe('01100000001111000010');
  expect(() => simulator.apply('X_ERROR(1) 0\nM 0')).toThrow('The measurements table has 2 rows, but needs 3.');
  expect(x[0]).toBe(0);
});

test('owned tables are copied out, packed or not, and can be replaced', () => {
  const simulator = createFrameSimulator({ numQubits: 2, shots: 3, randomize: false }).apply('Y_ERROR(1) 1');
  simulator.paulis().x.fill(0);
  expect(simulator.paulis()).toEqual({ x: Uint8Array.of(0, 7), z: Uint8Array.of(0, 7) });
  simulator.setTables({ z: Uint8Array.of(1, 0, 0, 0, 0, 1), packed: false });
  expect([0, 1, 2].map((shot) => simulator.frame(shot))).toEqual(['ZX', 'IX', 'IY']);
  expect([...simulator.paulis().z]).toEqual([1, 4]);
});

test('randomisation makes uncertain results vary together, and can be left out', () => {
  const run = (options, override?) =>
    createFrameSimulator({ numQubits: 2, shots: 4000, seed: 1, ...options })
      .apply('R 0\nH 0\nCX 0 1\nM 0 1', override)
      .measurements(unpacked);
  const flips = run({});
  expect(share(flips)).toBeCloseTo(0.5, 1);
  expect(flips.subarray(0, 4000)).toEqual(flips.subarray(4000));
  expect(share(run({ randomize: false }))).toBe(0);
  expect(share(run({ randomize: false }, { randomize: true }))).toBeCloseTo(0.5, 1);
  expect(
    share(createFrameSimulator({ numQubits: 1, shots: 4000, seed: 1 }).apply('MX 0').measurements(unpacked)),
  ).toBeCloseTo(0.5, 1);
});

test('each call draws afresh unless it is given a seed, on any number of threads', () => {
  const twice = (options, override?) => {
    const simulator = createFrameSimulator({ numQubits: 1, shots: 2048, ...options });
    const flips = simulator.apply('MR(0.3) 0', override).apply('MR(0.3) 0', override).measurements();
    return [flips.slice(0, 256), flips.slice(256)];
  };
  const [first, second] = twice({ seed: 4, threads: 1 });
  expect(first).not.toEqual(second);
  expect(twice({ seed: 4, threads: 2 })).toEqual([first, second]);
  expect(twice({ seed: 5 }, { seed: 9 })[0]).toEqual(twice({ seed: 6 }, { seed: 9 })[1]);
});

test('detectors, observables and chains of errors carry over from circuit to circuit', () => {
  const simulator = createFrameSimulator({ numQubits: 2, shots: 2 });
  simulator.apply('E(1) X0\nM 0\nDETECTOR rec[-1]\nOBSERVABLE_INCLUDE(1) rec[-1]');
  simulator.apply(
    'ELSE_CORRELATED_ERROR(1) X1\nM 1\nDETECTOR rec[-1]\nDETECTOR rec[-1] rec[-2]\nOBSERVABLE_INCLUDE(1) rec[-1]',
  );
  expect([simulator.numMeasurements, simulator.numDetectors, simulator.numObservables]).toEqual([2, 3, 2]);
  expect([...simulator.detectors()]).toEqual([3, 0, 3]);
  expect([...simulator.observables()]).toEqual([0, 3]);
});

test('what does not fit is refused', () => {
  const sized = { numQubits: 2, shots: 16 };
  expect(() => createFrameSimulator(sized).apply('H 2')).toThrow('The circuit has 3 qubits, but the simulator has 2.');
  expect(() => createFrameSimulator(sized).apply('CX rec[-1] 0')).toThrow('looks back too far');
  expect(() => createFrameSimulator({ ...sized, x: new Uint8Array(32) })).toThrow(
    'The x table has 16 rows for 2 qubits.',
  );
  expect(() => createFrameSimulator({ ...sized, z: new Uint8Array(32).fill(2), packed: false })).toThrow(
    'only 0 and 1',
  );
  expect(() => createFrameSimulator({ numQubits: 1e6, shots: 1e6 })).toThrow("WebAssembly's limit");
});

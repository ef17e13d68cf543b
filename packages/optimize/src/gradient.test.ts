import { addAngles, circuit, multiplyAngles, parameter } from '@q/circuit';
import { unary } from '@q/circuit/internal';
import { pauli } from '@q/ops';
import { statevector } from '@q/sim-statevector';
import { referenceBackend, referenceExpectation, referenceState } from '@q/testing';
import { expect, test } from 'vitest';
import { quantumFisherInformation, withGradient } from './index.js';

const [a, b, c] = ['a', 'b', 'c'].map(parameter);
const ansatz = circuit(3)
  .h(0)
  .ry(a, 1)
  .rx(0.4, 2)
  .crx(multiplyAngles(2, a), 0, 2)
  .u(a, b, c, 0)
  .cp(multiplyAngles(b, c), 1, 2)
  .rzz(unary('sin', b), 0, 1)
  .controlled([0, 1], (inner) => inner.ry(addAngles(a, c), 2), [1, 0])
  .pauliRotation(c, 'XIY')
  .gate('xx_plus_yy', [2, 1], [b, a])
  .build();
const parameters = [0.7, -1.1, 2.3];
const observables = [pauli('2*X0 Z1 - Y2 + 0.5*Z0 Y1 X2'), pauli('Z2')];
const moved = (j, by) => parameters.with(j, parameters[j] + by);
const differences = (built, observable) =>
  parameters.map(
    (_, j) =>
      (referenceExpectation(built, observable, moved(j, 1e-5)) -
        referenceExpectation(built, observable, moved(j, -1e-5))) /
      2e-5,
  );
const near = (rows, digits) => rows.map((row) => row.map((x) => expect.closeTo(x, digits)));

test.each([
  ['auto', 'adjoint', 7],
  ['shift', 'shift', 7],
  ['central', 'central', 7],
  ['forward', 'forward', 5],
])('%s is right for shared parameters, expressions and controlled rotations', async (method, used, digits) => {
  const [found] = await withGradient(statevector(), { method }).gradient([
    { circuit: ansatz, parameters, observables },
  ]);
  expect(found.gradients).toEqual(
    near(
      observables.map((one) => differences(ansatz, one)),
      digits,
    ),
  );
  expect(found.estimates[1].value).toBeCloseTo(referenceExpectation(ansatz, observables[1], parameters), 12);
  expect(found.details.gradient.method).toBe(used);
});

test('auto shifts where the adjoint method does not apply, and works from shots', async () => {
  const dynamic = circuit(3, 1).append(ansatz).measure(1, 0).cx(1, 0).rx(a, 0).build();
  const task = { circuit: dynamic, parameters, observables: observables.slice(0, 1) };
  const backend = withGradient(statevector());
  expect((await backend.gradient([task]))[0].gradients).toEqual(near([differences(dynamic, observables[0])], 7));
  const [sampled] = await backend.gradient([{ ...task, shots: 1e6 }], { seed: 1 });
  expect(sampled.gradients).toEqual(near([differences(dynamic, observables[0])], 1));
  expect(sampled.shots).toBe(1e6 * sampled.details.gradient.circuits);
});

test('the quantum Fisher information equals that from differences of the state', async () => {
  const slopes = parameters.map((_, j) => {
    const [ahead, behind] = [1e-5, -1e-5].map((by) => referenceState(ansatz, moved(j, by)));
    return Object.fromEntries(
      ['re', 'im'].map((part) => [part, ahead[part].map((x, i) => (x - behind[part][i]) / 2e-5)]),
    );
  });
  const state = referenceState(ansatz, parameters);
  const real = (u, v) => u.re.reduce((sum, x, i) => sum + x * v.re[i] + u.im[i] * v.im[i], 0);
  const imaginary = (u, v) => u.re.reduce((sum, x, i) => sum + x * v.im[i] - u.im[i] * v.re[i], 0);
  const expected = slopes.map((u) => slopes.map((v) => 4 * (real(u, v) - imaginary(state, u) * imaginary(state, v))));
  expect((await quantumFisherInformation(referenceBackend(), { circuit: ansatz, parameters })).matrix).toEqual(
    near(expected, 6),
  );
});

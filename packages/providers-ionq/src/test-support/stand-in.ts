import { randomUUID } from 'node:crypto';
import { countsFromMemory } from '@q/core';
import { mapCounts } from '@q/core/internal';
import { controlledStep, drawShots, rotationStep, simulateSteps, textbookSteps } from '@q/testing';
import { refuse, startStandIn } from '@q/testing/node';
import * as v from 'valibot';

const BACKENDS = [
  ['simulator', 29, ['gpi', 'gpi2', 'ms', 'zz']],
  ['qpu.forte-1', 36, ['gpi', 'gpi2', 'zz']],
  ['qpu.aria-1', 25, ['gpi', 'gpi2', 'ms']],
].map(([backend, qubits, supported_native_gates]) => ({
  ...{ backend, qubits, supported_native_gates },
  ...{ status: 'available', average_queue_time: 90_000, last_updated: '2026-01-01T00:00:00Z' },
}));
const CHARACTERIZATION = {
  fidelity: { '1q': { median: 0.9998 }, '2q': { median: 0.994 }, spam: { median: 0.995 } },
  timing: { t1: 100, t2: 1, '1q': 1.3e-4, '2q': 9.7e-4, readout: 1.5e-4, reset: 5e-5 },
};
const STATUS = { queued: 'ready', running: 'started', done: 'completed', failed: 'failed', cancelled: 'canceled' };
const QIS = { si: 'sdg', ti: 'tdg', v: 'sx', vi: 'sxdg', not: 'x', cnot: 'x', xx: 'rxx', yy: 'ryy', zz: 'rzz' };
const PAGE = 2;

const index = v.optional(v.pipe(v.number(), v.integer(), v.minValue(0)));
const phase = v.pipe(v.number(), v.minValue(-1), v.maxValue(1));
const operands = { target: index, targets: v.optional(v.array(index)) };
const qisGate = v.strictObject({
  gate: v.picklist([...'x y z h s t rx ry rz swap'.split(' '), ...Object.keys(QIS)]),
  ...{ ...operands, control: index, controls: v.optional(v.array(index)), rotation: v.optional(v.number()) },
});
const nativeGate = v.strictObject({
  gate: v.picklist(['gpi', 'gpi2', 'ms', 'zz']),
  ...{ ...operands, phase: v.optional(phase), phases: v.optional(v.array(phase)), angle: v.optional(phase) },
});
const inputOf = (gateset, gate) =>
  v.strictObject({
    gateset: v.literal(gateset),
    qubits: v.pipe(v.number(), v.minValue(1)),
    circuit: v.optional(v.array(gate)),
    circuits: v.optional(v.array(v.strictObject({ name: v.optional(v.string()), circuit: v.array(gate) }))),
  });
const jobSchema = v.strictObject({
  type: v.picklist(['ionq.circuit.v1', 'ionq.multi-circuit.v1']),
  backend: v.string(),
  input: v.variant('gateset', [inputOf('qis', qisGate), inputOf('native', nativeGate)]),
  shots: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(1e6)), 100),
  name: v.optional(v.string()),
  metadata: v.optional(v.record(v.string(), v.string())),
  settings: v.optional(v.strictObject({ error_mitigation: v.strictObject({ debiasing: v.boolean() }) })),
  noise: v.optional(v.strictObject({ model: v.string(), seed: v.nullish(v.number()) })),
  session_id: v.optional(v.string()),
});

function qisSteps({
  gate,
  target,
  targets = [target],
  control,
  controls = control === undefined ? [] : [control],
  rotation,
}) {
  if (controls.length > 0 && !['x', 'y', 'z', 'h', 'not', 'cnot'].includes(gate))
    refuse(400, `${gate} takes no control here.`);
  return textbookSteps(QIS[gate] ?? gate, targets, [rotation]).map((step) => controls.reduce(controlledStep, step));
}

/** GPI and GPI2 are half and quarter turns about an axis in the plane; ZZ(θ) = exp(−iπθ ZZ); MS is XX between such axes. */
function nativeSteps({ gate, target, targets, phase, phases, angle = 0.25 }) {
  const radians = (turns) => 2 * Math.PI * turns;
  if (gate === 'zz') return [rotationStep('ZZ', radians(angle), targets)];
  if (gate !== 'ms') return textbookSteps('r', [target], [gate === 'gpi' ? Math.PI : Math.PI / 2, radians(phase)]);
  const frame = (sign) => targets.map((qubit, j) => rotationStep('Z', sign * radians(phases[j]), [qubit]));
  return [...frame(-1), rotationStep('XX', radians(angle), targets), ...frame(1)];
}

function artifactsOf(gates, { input: { qubits, gateset }, backend, shots, noise }, seed) {
  const { supported_native_gates: offered } = BACKENDS.find((one) => one.backend === backend);
  if (gateset === 'native' && gates.some(({ gate }) => !offered.includes(gate)))
    refuse(400, 'A gate is not native here.');
  const steps = gates.flatMap(gateset === 'qis' ? qisSteps : nativeSteps);
  if (steps.some((step) => step.qubits.some((qubit) => qubit >= qubits))) refuse(400, 'A qubit is out of range.');
  const exact = simulateSteps(steps, [...new Array(qubits).keys()]);
  const isIdeal = backend === 'simulator' && (noise?.model ?? 'ideal') === 'ideal';
  const memory = drawShots(exact, shots, seed);
  const counts = countsFromMemory(memory);
  const chances = isIdeal ? exact : Object.fromEntries(Object.entries(counts).map(([bits, n]) => [bits, n / shots]));
  const decimal = (bits) => String(parseInt([...bits].reverse().join(''), 2));
  const all = (output_all) => ({ registers: { output_all } });
  return {
    'probabilities.json.v1': mapCounts(chances, decimal),
    'probabilities.json.v2': { probabilities: all(chances) },
    ...(!isIdeal && {
      'histogram.json.v1': mapCounts(counts, decimal),
      'histogram.json.v2': { histogram: all(counts) },
      'shots.json.v1': memory.map(decimal),
      'shots.json.v2': { shots: memory.map((bits) => all([...bits].map(Number))) },
    }),
  };
}

function described({ id, state, reason, data: { request, artifacts, children, parent, time } }, offers) {
  const listed = Object.keys(artifacts).filter((name) => children || offers.test(name));
  const results = listed.map((name) => [
    `ionq.result.${name}`,
    { id: name, format: `ionq.result.${name}`, media_type: 'application/json' },
  ]);
  return {
    ...{
      id,
      status: STATUS[state],
      type: request.type,
      backend: request.backend,
      dry_run: false,
      shots: request.shots,
    },
    ...{ submitter_id: '0', project_id: null, parent_job_id: parent ?? null, child_job_ids: children ?? null },
    ...{ session_id: request.session_id ?? null, metadata: request.metadata ?? null, name: request.name ?? null },
    ...{ submitted_at: time, started_at: null, completed_at: null, execution_duration_ms: 1, output: {} },
    ...{ predicted_execution_duration_ms: null, predicted_wait_time_ms: null, settings: request.settings ?? {} },
    failure: state === 'failed' ? { code: 'InternalError', message: reason } : null,
    stats: { qubits: request.input.qubits, circuits: children?.length ?? 1 },
    results:
      state === 'done'
        ? {
            ...Object.fromEntries(results),
            ...(offers.test('url') && { probabilities: { url: `/v0.4/jobs/${id}/results/probabilities` } }),
          }
        : null,
  };
}

/** IonQ's API v0.4, with noiseless devices. `offers` picks the result formats; `url` among them is the older link. */
export function ionqStandIn(offers = /v2/) {
  const childJobs = new Map();
  const sessions = new Map();
  const routesOf = ({ jobs }) => {
    const backendOf = (name) =>
      BACKENDS.find(({ backend }) => backend === name) ?? refuse(404, `There is no backend ${name}.`);
    const jobOf = ({ params }) => childJobs.get(params.id) ?? jobs.get(params.id);
    const artifact = (request, name) => {
      const { state, data } = jobOf(request);
      return { json: (state === 'done' && data.artifacts[name]) || refuse(404, 'There is no such result.') };
    };
    return {
      'GET /v0.4/backends': () => ({ json: BACKENDS }),
      'GET /v0.4/backends/:name': ({ params }) => ({ json: backendOf(params.name) }),
      'GET /v0.4/backends/:name/characterizations': () => ({
        json: { characterizations: [CHARACTERIZATION], pages: 1 },
      }),
      'POST /v0.4/jobs': ({ json }) => {
        const request = v.parse(jobSchema, json);
        const { circuit, circuits, qubits } = request.input;
        if (qubits > backendOf(request.backend).qubits) refuse(400, 'Too many qubits.');
        if (!(request.type === 'ionq.circuit.v1' ? circuit : circuits)) refuse(400, 'The input does not fit the type.');
        if (request.session_id && !sessions.get(request.session_id)) refuse(400, 'The session has ended.');
        const parts = (circuits ?? [{ circuit }]).map((one, i) =>
          artifactsOf(one.circuit, request, 1e4 * jobs.all.length + i),
        );
        const [id, time] = [randomUUID(), new Date().toISOString()];
        const children = circuits?.map(() => randomUUID());
        children?.forEach((child, i) =>
          childJobs.set(child, { id: child, state: 'done', data: { request, artifacts: parts[i], parent: id, time } }),
        );
        const aggregate = children?.map((child, i) => [child, parts[i]['probabilities.json.v1']]).reverse();
        const artifacts = children ? { 'probabilities-aggregate.json.v1': Object.fromEntries(aggregate) } : parts[0];
        jobs.add({ request, artifacts, children, time }, id);
        return { status: 201, json: { id, status: 'submitted', session_id: request.session_id ?? null } };
      },
      'GET /v0.4/jobs': ({ query }) => {
        const first = Number(query.get('next'));
        const page = jobs.all.toReversed().slice(first, first + PAGE);
        return {
          json: {
            jobs: page.map((job) => described(job, offers)),
            next: page.length === PAGE ? String(first + PAGE) : null,
          },
        };
      },
      'GET /v0.4/jobs/:id': (request) => ({ json: described(jobOf(request), offers) }),
      'GET /v0.4/jobs/:id/artifacts/:name': (request) => artifact(request, request.params.name),
      'GET /v0.4/jobs/:id/results/probabilities': (request) => artifact(request, 'probabilities.json.v1'),
      'PUT /v0.4/jobs/:id/status/cancel': (request) => {
        const job = jobOf(request);
        if (job.state !== 'queued' && job.state !== 'running') refuse(400, 'The job has ended.');
        job.state = 'cancelled';
        return { json: { id: job.id, status: 'canceled' } };
      },
      'POST /v0.4/sessions': ({ json }) => {
        const id = randomUUID();
        sessions.set(id, backendOf(json.backend));
        return { status: 201, json: { id } };
      },
      'POST /v0.4/sessions/:id/end': ({ params }) =>
        sessions.delete(params.id) ? { json: {} } : refuse(404, 'No such session.'),
    };
  };
  return startStandIn(routesOf, {
    authorized: ({ headers, path }, token) =>
      path.startsWith('/v0.4/backends') || headers.authorization === `apiKey ${token}`,
    refusal: (statusCode, message) => ({ status: statusCode, json: { statusCode, error: 'Error', message } }),
  });
}

export const ionqEnv = ({ url, token }) => ({ Q_IONQ_URL: `${url}/v0.4`, Q_IONQ_TOKEN: token });

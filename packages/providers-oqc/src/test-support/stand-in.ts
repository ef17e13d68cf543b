import { randomUUID } from 'node:crypto';
import { refuse, startStandIn } from '@q/testing/node';
import { runQasm2 } from '../../../../tooling/test-support/qasm2-stand-in.js';

export const QPU = 'qpu:uk:3:0000000000';
const STATUS = { queued: 'SUBMITTED', done: 'COMPLETED', failed: 'FAILED', cancelled: 'CANCELLED' };

export function oqcStandIn(deviceUrl?) {
  const reserved = new Set();
  const routesOf = ({ jobs, url }) => ({
    'GET /admin/qpu': () => ({ json: { items: [{ id: QPU, active: true, url: deviceUrl ?? `${url}/toshiko/` }] } }),
    'GET /admin/qpu/:id': () => ({ json: { feature_set: '{"qubit_count": 32}' } }),
    'POST /toshiko/tasks': ({ json }) =>
      json.qpu_id === QPU ? { json: [[...reserved.add(randomUUID())].at(-1)] } : refuse(400, 'No such QPU.'),
    'POST /toshiko/tasks/submit': ({ json }) => {
      const [{ task_id, program, config }] = json.tasks;
      if (!reserved.delete(task_id)) refuse(400, 'The id is not reserved.');
      jobs.add(
        runQasm2(program, JSON.parse(config).$data.repeats, { gates: ['rz', 'sx', 'x', 'cx'], numQubits: 32 }),
        task_id,
      );
      return { json: [{ task_id }] };
    },
    'GET /toshiko/tasks/:id/all_info': ({ params }) => {
      const { state, reason, data } = jobs.get(params.id);
      const task_error = state === 'failed' ? { error_code: 100, error_message: reason } : null;
      return { json: { status: STATUS[state], results: state === 'done' ? { c: data } : null, task_error } };
    },
    'POST /toshiko/tasks/cancel_many': ({ json }) => {
      for (const job of json.tasks.map(jobs.get)) if (job.state === 'queued') job.state = 'cancelled';
      return { json: {} };
    },
  });
  return startStandIn(routesOf, { authorized: ({ headers }, token) => headers['authentication-token'] === token });
}

export const oqcEnv = ({ url, token }) => ({ Q_OQC_URL: url, Q_OQC_TOKEN: token });

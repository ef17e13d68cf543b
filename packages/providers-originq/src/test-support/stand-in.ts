import { countsFromMemory } from '@q/core';
import { drawShots, simulateSteps, textbookSteps } from '@q/testing';
import { startStandIn } from '@q/testing/node';

/** Frequencies, with bit 0 rightmost. */
function run({ code, shot }) {
  const [steps, measured] = [[], []];
  for (const line of code.trim().split('\n').slice(2)) {
    const [, name, operands, angle] = /^(H|X|R[XYZ]|CNOT|CZ|MEASURE) ((?:,?[qc]\[\d+\])+)(?:,\((.*)\))?$/.exec(line);
    const indices = operands.match(/\d+/g).map(Number);
    if (name === 'MEASURE') measured[indices[1]] = indices[0];
    else steps.push(...textbookSteps(name.replace('CNOT', 'CX').toLowerCase(), indices, [Number(angle)]));
  }
  const counts = countsFromMemory(drawShots(simulateSteps(steps, measured.reverse()), shot));
  return JSON.stringify({ key: Object.keys(counts), value: Object.values(counts).map((count) => count / shot) });
}

export function originqStandIn() {
  const routesOf = ({ jobs }) => ({
    'POST /api/taskApi/submitTask.json': ({ json }) => ({
      json: { success: true, obj: { taskId: jobs.add(run(json)).id } },
    }),
    'POST /api/taskApi/getTaskDetail.json': ({ json }) => {
      const { state, reason, data } = jobs.get(json.taskId);
      const task = {
        taskState: { queued: '1', done: '3', failed: '4' }[state],
        taskResult: data,
        errorMessage: reason,
      };
      return { json: { success: true, obj: { qcodeTaskNewVo: { taskResultList: [task] } } } };
    },
  });
  const authorized = ({ headers, json }, token) =>
    headers.authorization === `oqcs_auth=${token}` && json.apiKey === token;
  return startStandIn(routesOf, { authorized });
}

export const originqEnv = ({ url, token }) => ({ Q_ORIGINQ_URL: url, Q_ORIGINQ_TOKEN: token });

import type { Backend, Circuit, EstimateTask, Progress, SampleTask } from '@q/core';
import { describeCutPlan, markCuts, previewCuts } from '@q/cutting';
import { backendByName, estimate, isQError, listBackends, parseQasm, pauli, sample, shotwise } from '@q/sdk';
import { drawSvg } from '@q/viz';
import { estimatesSvg, histogramSvg } from '@q/viz/plots';
import type { Outcome, Picture, Reply, Request } from './messages.js';

const MAX_DRAWN = 400;
const MAX_FRAGMENTS_DRAWN = 12;
const PROGRESS_INTERVAL = 80;

const reply = (message: Reply): void => postMessage(message);
const numberOf = (field: string): number | undefined => (field === '' ? undefined : Number(field));

function pictureOf(
  circuit: Circuit,
  width: number,
  caption = `${circuit.numQubits} qubits, ${circuit.instructions.length} instructions`,
): Picture {
  const instructions = circuit.instructions.slice(0, MAX_DRAWN);
  const note = instructions.length < circuit.instructions.length ? `; the first ${MAX_DRAWN} are drawn` : '';
  return {
    caption: caption + note,
    svg: drawSvg({ ...circuit, instructions }, { width, hideIdle: circuit.numQubits > 32 }),
  };
}

async function showCuts(
  backend: Backend,
  task: EstimateTask | SampleTask,
  limit: number | undefined,
  width: number,
): Promise<void> {
  const { numQubits } = await backend.target();
  if (limit === undefined && task.circuit.numQubits <= numQubits) return;
  const { plan } = await previewCuts(backend, task, { maxQubits: limit });
  if (!plan) return;
  const { observables, midCircuitMeasurement } = plan;
  const marked = markCuts(task.circuit, {
    maxQubits: Math.min(limit ?? numQubits, numQubits),
    observables,
    midCircuitMeasurement,
  });
  const fragments = plan.fragments
    .slice(0, MAX_FRAGMENTS_DRAWN)
    .map((one, i) => pictureOf(one.circuit, width, `Fragment ${i}, on ${one.qubits} qubits`));
  reply({
    kind: 'cut',
    circuit: pictureOf(marked, width, `${marked.numQubits} qubits, with the cuts marked`),
    plan: describeCutPlan(plan),
    fragments,
  });
}

async function run(circuit: Circuit, { settings, width }: Request): Promise<Outcome> {
  const start = performance.now();
  const [shots, maxQubits, cutoff, maxWeight, seed] = [
    settings.shots,
    settings.maxQubits,
    settings.cutoff,
    settings.maxWeight,
    settings.seed,
  ].map(numberOf);
  const local = listBackends().map(({ name }) => name);
  const members = await Promise.all(
    settings.backends.filter((name) => local.includes(name)).map((name) => backendByName(name, { cutoff, maxWeight })),
  );
  const backend = members.length === 1 ? members[0]! : shotwise(members);
  const labels = settings.observables
    .split(';')
    .map((text) => text.trim())
    .filter(Boolean);
  const observables = labels.map((text) => pauli(text, { numQubits: circuit.numQubits }));
  await showCuts(
    backend,
    labels.length > 0 ? { circuit, observables, shots } : { circuit, shots: shots ?? 1024 },
    maxQubits,
    width,
  );
  let shown = 0;
  const onProgress = (progress: Progress): void => {
    if (performance.now() < shown + PROGRESS_INTERVAL) return;
    shown = performance.now();
    reply({ kind: 'progress', progress });
  };
  const options = { backend, shots, maxQubits, seed, onProgress };
  const result = await (labels.length > 0 ? estimate(circuit, observables, options) : sample(circuit, options));
  const seconds = (performance.now() - start) / 1000;
  const values = 'estimates' in result ? result.estimates.map((one, i) => ({ ...one, label: labels[i]! })) : [];
  const plot =
    'counts' in result
      ? { caption: 'Histogram of the outcomes', svg: histogramSvg(result.counts) }
      : { caption: 'The values, with one standard error', svg: estimatesSvg(values) };
  return { ...result, values, plot, seconds };
}

addEventListener('message', async ({ data: request }: MessageEvent<Request>) => {
  let circuit: Circuit | undefined;
  try {
    const ignored: string[] = [];
    circuit = parseQasm(request.settings.qasm, { onWarning: ({ message }) => ignored.push(message) });
    if (request.kind === 'draw') return reply({ kind: 'drawn', circuit: pictureOf(circuit, request.width) });
    const outcome = await run(circuit, request);
    reply({
      kind: 'done',
      outcome: {
        ...outcome,
        warnings: [...ignored.map((message) => ({ code: 'INPUT_IGNORED', message })), ...outcome.warnings],
      },
    });
  } catch (error) {
    reply({
      kind: 'failed',
      message: (error as Error).message,
      location: !circuit && isQError(error) ? error.location : undefined,
    });
  }
});

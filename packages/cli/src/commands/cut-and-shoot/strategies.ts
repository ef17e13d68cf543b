import { dropFinalMeasurements } from '@q/circuit';
import { expectationZ } from '@q/core';
import type { JsonValue, Target } from '@q/core';
import { describeCutPlan, fragmentCircuits, planCuts, sew } from '@q/cutting';
import type { CutPlanOptions } from '@q/cutting';
import { pauli } from '@q/ops';
import { measuredInBasis } from '@q/ops/internal';
import { parseQasm, toQasm2 } from '@q/qasm';
import { loadModule } from '../drop-in/modules.js';
import type { UserModule } from '../drop-in/modules.js';
import type { Settings } from '../drop-in/settings.js';
import type { Config } from './config.js';
import { circuitStats, variation } from './variation.js';
import type { Cut, Variation } from './variation.js';

/** Cuts the configuration's circuit for backends that accept `target`. */
export type CutStrategy = (target: Target, maxQubits: number | undefined) => Cut | Promise<Cut>;

/** `pennylane_tool` cuts wires of the whole circuit, as Cut&Shoot does. `q` uses all that our cutter has. */
const BUILT_IN = new Map<string, CutPlanOptions>([
  ['pennylane_tool', { gateCuts: false, lightCone: false }],
  ['q', {}],
]);

export async function chooseCutStrategy(settings: Settings, config: Config): Promise<CutStrategy> {
  const options = BUILT_IN.get(config.cutStrategy.replace(/\.py$/, ''));
  if (options) return (target, maxQubits) => builtInCut(config, options, target, maxQubits);
  const module = await loadModule(settings, 'cut_strategy_module', config.cutStrategy, [...BUILT_IN.keys()]);
  return (_target, maxQubits) => {
    if (maxQubits === undefined) return userCut(config, module);
    throw settings.error('--max-qubits', `does not reach ${module.path}, which chooses its own fragments.`);
  };
}

function builtInCut({ circuit, observable }: Config, options: CutPlanOptions, target: Target, limit?: number): Cut {
  // A gate on two qubits cannot be split by wire cuts, so no fragment is asked to be narrower than that.
  const maxQubits = Math.min(target.numQubits, limit ?? Math.max(2, circuit.numQubits - 1));
  const { midCircuitMeasurement } = target.features;
  const plan = planCuts(circuit, { ...options, maxQubits, midCircuitMeasurement, observables: [observable] });
  // The comment keeps the hashes of two fragments apart, should their circuits be equal.
  const variations = fragmentCircuits(plan).map((one, i) =>
    variation(one, `${toQasm2(one.circuit)}// variation ${i}\n`),
  );
  const widths = plan.fragments.map((fragment) => fragment.qubits);
  return {
    variations,
    info: { ...cutInfo(widths, variations), gamma: plan.gamma },
    description: describeCutPlan(plan),
    sew: async (counts) => sew(plan, counts)[0]!,
  };
}

function cutInfo(widths: readonly number[], variations: readonly Variation[]): Record<string, JsonValue> {
  return {
    num_fragments: widths.length,
    fragments_qubits: widths,
    num_variations: variations.length,
    variations: widths.map((_, i) => variations.filter(({ fragment }) => fragment === i).length),
  };
}

/** Cut&Shoot's interface: `cut(qasm, observable)` lists the circuits to measure, and `sew` joins their values. */
async function userCut({ qasm, observableText }: Config, module: UserModule): Promise<Cut> {
  const [cut, join] = [module.get('cut'), module.get('sew')];
  const answer = await cut(qasm, observableText);
  const [output, sewData, info = null] = Array.isArray(answer) ? answer : [];
  if (!Array.isArray(output) || !output.every(isFragment)) {
    throw module.misuse('cut', '[[[qasm, [pauli strings]], …], sewData, info]');
  }
  const fragments = new Map<string, Set<string>>();
  for (const [text, bases] of output) fragments.set(text, new Set([...(fragments.get(text) ?? []), ...bases]));

  const variations = [...fragments].flatMap(([text, bases], fragment) => {
    const circuit = dropFinalMeasurements(parseQasm(text, { file: `fragment ${fragment + 1} from ${module.path}` }));
    const { numQubits: qubits } = circuit;
    const twoQubitGates = circuitStats(circuit).num_2q_gates as number;
    return [...bases].filter(needsShots).map((basis) => {
      const measured = measuredInBasis(circuit, pauli(basis, { numQubits: qubits }).terms[0]!);
      return variation({ fragment, circuit: measured, basis, qubits, twoQubitGates, weight: 1 }, text);
    });
  });
  return {
    variations,
    info,
    description: [`${module.path} made ${variations.length} variations.`],
    async sew(counts) {
      const values = Object.fromEntries(
        [...fragments].map(([text, bases]) => [text, Object.fromEntries([...bases].map((basis) => [basis, 1]))]),
      );
      variations.forEach(({ qasm: text, basis }, i) => (values[text]![basis] = expectationZ(counts[i]!)));
      const value = await join(values, sewData);
      if (typeof value === 'number' && Number.isFinite(value)) return { value };
      throw module.misuse('sew', 'a finite number');
    },
  };
}

/** The identity's value is 1 without any. */
function needsShots(basis: string): boolean {
  return /[XYZ]/.test(basis);
}

function isFragment(entry: unknown): entry is [string, string[]] {
  const [text, bases] = Array.isArray(entry) ? entry : [];
  return typeof text === 'string' && Array.isArray(bases) && bases.every((basis) => /^[IXYZ]+$/.test(basis));
}

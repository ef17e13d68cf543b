import { plural } from '@q/core/internal';
import type { StimOperation, StimTarget } from './circuit.js';
import { formatTarget } from './format.js';
import type { InstructionInfo, TargetRule } from './instruction-set.js';
import { multiplyOut, splitProducts } from './products.js';

/** Stim's limit on a qubit, a lookback and a sweep bit. */
export const MAX_INDEX = 16_777_215;
const MAX_NESTING = 100;
/** Probabilities printed with few digits may sum to a little over 1. */
const SUM_SLACK = 1e-7;

/** Throws. `target` is the index of the target at fault, if one is. */
export type Refuse = (message: string, target?: number) => never;

const EXPECTED: Record<TargetRule, readonly [description: string, ...kinds: StimTarget['kind'][]]> = {
  none: ['no targets'],
  qubits: ['qubits', 'qubit'],
  pairs: ['pairs of qubits', 'qubit'],
  products: ['Pauli products such as X0*Z1', 'pauli', 'combiner'],
  paulis: ['Pauli targets such as X0', 'pauli', 'combiner'],
  records: ['results such as rec[-1]', 'record'],
  recordsAndPaulis: ['results such as rec[-1] and Pauli targets such as X0', 'record', 'pauli'],
  bits: ['the values 0 and 1', 'qubit'],
};

/** The results that an instruction adds to the record. */
export function resultCount({ targets }: StimOperation, { action, targets: rule }: InstructionInfo): number {
  if (action.kind !== 'measure' && !(action.kind === 'noise' && action.heralded)) return 0;
  if (rule === 'products') return targets.length - 2 * targets.filter(({ kind }) => kind === 'combiner').length;
  return rule === 'pairs' ? targets.length / 2 : targets.length;
}

function checkArguments(
  { args }: StimOperation,
  { name, action, args: [min, max] }: InstructionInfo,
  refuse: Refuse,
): void {
  if (args.length < min || args.length > max) {
    const wanted = max === 0 ? 'no arguments' : `${min < max ? 'at most ' : ''}${plural(max, 'argument')}`;
    refuse(`${name} takes ${wanted} in parentheses, but has ${args.length}.`);
  }
  if (!args.every(Number.isFinite)) refuse(`The arguments of ${name} must be finite numbers.`);
  if (action.kind === 'observable' && !(Number.isInteger(args[0]) && args[0]! >= 0 && args[0]! <= MAX_INDEX)) {
    refuse(`The index of an observable must be a whole number from 0 to ${MAX_INDEX}, not ${args[0]}.`);
  }
  if (!['measure', 'noise', 'correlated', 'idleNoise'].includes(action.kind)) return;
  for (const arg of args) if (arg < 0 || arg > 1) refuse(`${name} takes probabilities, from 0 to 1, not ${arg}.`);
  const sum = args.reduce((a, b) => a + b, 0);
  if (sum > 1 + SUM_SLACK) refuse(`The probabilities of ${name} exclude one another, but they sum to ${sum}.`);
}

function checkPairs({ targets }: StimOperation, { name, action }: InstructionInfo, refuse: Refuse): void {
  if (targets.length % 2)
    refuse(`${name} acts on pairs, but has ${plural(targets.length, 'target')}.`, targets.length - 1);
  for (let i = 0; i < targets.length; i++) {
    const target = targets[i]!;
    const partner = targets[i ^ 1]!;
    if (target.kind === 'qubit' && partner.kind === 'qubit' && target.qubit === partner.qubit) {
      refuse(`${name} needs two different qubits, but has ${target.qubit} twice.`, i + 1);
    }
    if (target.kind !== 'qubit' && action.kind === 'unitary' && !action.feedback?.[i & 1]) {
      refuse(`${name} cannot change ${formatTarget(target)}: a bit can only be its control.`, i);
    }
  }
}

function checkProducts({ targets }: StimOperation, { name, targets: rule }: InstructionInfo, refuse: Refuse): void {
  targets.forEach(({ kind }, i) => {
    if (kind === 'combiner' && (targets[i - 1]?.kind !== 'pauli' || targets[i + 1]?.kind !== 'pauli')) {
      refuse('A * must stand between two Pauli targets.', i);
    }
  });
  for (const factors of rule === 'products' ? splitProducts(targets) : []) {
    if (multiplyOut(factors).phase & 1) {
      const product = factors.map(formatTarget).join('*');
      refuse(`${name} needs Hermitian products, and ${product} is not one.`, targets.indexOf(factors[0]!));
    }
  }
}

/** Refuses an instruction that breaks Stim's rules, or that looks back beyond the `recorded` results before it. */
export function checkOperation(
  operation: StimOperation,
  info: InstructionInfo,
  recorded: number,
  refuse: Refuse,
): void {
  const { name, action, targets: rule } = info;
  checkArguments(operation, info, refuse);
  const [description, ...kinds] = EXPECTED[rule];
  if (action.kind === 'unitary' && action.feedback) kinds.push('record', 'sweep');
  const mayInvert = rule !== 'bits' && (action.kind === 'measure' || !kinds.includes('qubit'));
  operation.targets.forEach((target, i) => {
    const index = 'qubit' in target ? target.qubit : 'index' in target ? target.index : 0;
    if (!kinds.includes(target.kind) || ('inverted' in target && !mayInvert) || (rule === 'bits' && index > 1)) {
      refuse(`${name} takes ${description}, not ${formatTarget(target)}.`, i);
    }
    if (!(Number.isInteger(index) && index >= 0 && index <= MAX_INDEX)) {
      refuse(`${formatTarget(target)} is out of range: the highest index is ${MAX_INDEX}.`, i);
    }
    if (target.kind !== 'record') return;
    if (!(Number.isInteger(target.lookback) && target.lookback >= 1 && target.lookback <= MAX_INDEX)) {
      refuse(`${formatTarget(target)} is out of range: results run from rec[-1] back to rec[-${MAX_INDEX}].`, i);
    }
    if (target.lookback > recorded) {
      refuse(`${formatTarget(target)} looks back too far: the record holds ${plural(recorded, 'result')} so far.`, i);
    }
  });
  if (rule === 'pairs') checkPairs(operation, info, refuse);
  if (kinds.includes('combiner')) checkProducts(operation, info, refuse);
}

export function checkRepeat(count: number, depth: number, refuse: Refuse): void {
  if (!(Number.isSafeInteger(count) && count >= 1)) refuse(`REPEAT takes a count from 1 to 2^53 − 1, not ${count}.`);
  if (depth >= MAX_NESTING) refuse(`REPEAT blocks nest at most ${MAX_NESTING} deep.`);
}

import { evaluateAngle } from '@q/circuit';
import { parseFormula } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Angle } from '@q/core';
import { modes } from '../modes.js';
import type { Modes } from '../modes.js';
import { addOperators, multiplyOperators, scaleOperator, subtractOperators } from '../operator.js';
import type { Operator } from '../operator.js';
import { entriesOf } from '../state.js';
import { fieldsOf, finite, refuse } from './fields.js';

/** OpenPulse's description of a system, as XACC and Qiskit write it. Energies are angular frequencies. */
export interface HamiltonianJson {
  /** Terms such as `w*O0`, `g*X0||D0` for one driven by a channel, and `_SUM[i,0,2,J*Sp{i}*Sm{i+1}]`. */
  readonly h_str: readonly string[];
  readonly vars?: Readonly<Record<string, number>>;
  /** The levels of each qubit, from "0" on. */
  readonly qub: Readonly<Record<string, number>>;
  /** Likewise for oscillators, whose modes follow the qubits'. */
  readonly osc?: Readonly<Record<string, number>>;
}

export interface Hamiltonian {
  readonly space: Modes;
  readonly terms: readonly { readonly operator: Operator; readonly channel?: string }[];
}

const MAX_TERMS = 10_000;

function checkCount(count: number): void {
  if (count > MAX_TERMS) throw new QError('LIMIT_EXCEEDED', `The Hamiltonian expands to over ${MAX_TERMS} terms.`);
}

/** Both ends of a sum are included. */
function expandSums(text: string, into: string[]): void {
  const [, name, from, to, body] = /^\s*_SUM\[\s*(\w+)\s*,\s*(\d+)\s*,\s*(\d+)\s*,(.*)\]\s*$/s.exec(text) ?? [];
  if (!body) return checkCount(into.push(text));
  for (let value = Number(from); value <= Number(to); value++) {
    checkCount(value - Number(from));
    const filled = (whole: string, index: string): string =>
      new RegExp(`\\b${name}\\b`).test(index)
        ? String(evaluateAngle(parseFormula(index), new Map([[name!, value]])))
        : whole;
    expandSums(body.replace(/\{([^{}]*)\}/g, filled), into);
  }
}

/** On more than two levels, X is a + a†, Y is i(a† − a), and Z is 1 − 2a†a. */
export function namedOperator(space: Modes, letters: string, mode: number): Operator | undefined {
  const makers: Readonly<Record<string, () => Operator>> = {
    I: () => space.identity(),
    X: () => addOperators(space.lower(mode), space.raise(mode)),
    Y: () => scaleOperator({ re: 0, im: 1 }, subtractOperators(space.raise(mode), space.lower(mode))),
    Z: () => addOperators(space.identity(), scaleOperator(-2, space.number(mode))),
    SP: () => space.raise(mode),
    SM: () => space.lower(mode),
    O: () => space.number(mode),
  };
  return makers[{ C: 'SP', A: 'SM', N: 'O' }[letters] ?? letters]?.();
}

function levelsIn(table: unknown, name: string): number[] {
  return fieldsOf(table, name).map(([key, levels], i) =>
    key === String(i) ? finite(levels, `${name} ${key}`) : refuse(`The keys of ${name} must count from 0.`),
  );
}

export function readHamiltonian(json: HamiltonianJson): Hamiltonian {
  if (!Array.isArray(json?.h_str) || json.h_str.some((term) => typeof term !== 'string'))
    refuse('The Hamiltonian needs "h_str", a list of terms.');
  const [qubits, oscillators] = [levelsIn(json.qub, 'qub'), levelsIn(json.osc, 'osc')];
  if (qubits.length === 0) refuse('The Hamiltonian needs "qub", the levels of each qubit.');
  const space = modes([...qubits, ...oscillators]);
  entriesOf(space.dims);
  const variables = new Map(
    fieldsOf(json.vars, 'vars').map(([name, value]) => [name, finite(value, `The variable ${name}`)]),
  );
  const asOperator = (value: number | Operator): Operator =>
    typeof value === 'number' ? scaleOperator(value, space.identity()) : value;

  function named(name: string): number | Operator {
    const [, letters = '', index] = /^([A-Z][a-zA-Z]?)(\d+)$/.exec(name) ?? [];
    const isOscillator = oscillators.length > 0 && /^[ACN]$/.test(letters);
    const exists = Number(index) < (isOscillator ? oscillators : qubits).length;
    const found =
      variables.get(name) ??
      (exists
        ? namedOperator(space, letters.toUpperCase(), Number(index) + (isOscillator ? qubits.length : 0))
        : undefined);
    return found ?? refuse(`"${name}" is neither in vars nor an operator on one of the modes.`);
  }

  function valueOf(node: Angle): number | Operator {
    if (typeof node === 'number') return node;
    if (node.kind === 'parameter') return named(node.name);
    if (node.kind === 'unary') {
      const operand = valueOf(node.operand);
      if (typeof operand === 'number') return evaluateAngle({ ...node, operand });
      return node.op === 'neg' ? scaleOperator(-1, operand) : refuse(`${node.op} cannot take an operator.`);
    }
    const [left, right] = [valueOf(node.left), valueOf(node.right)];
    if (typeof left === 'number' && typeof right === 'number') return evaluateAngle({ ...node, left, right });
    const [a, b] = [asOperator(left), asOperator(right)];
    if (node.op === '+' || node.op === '-') return (node.op === '+' ? addOperators : subtractOperators)(a, b);
    if (node.op === '/' && typeof right === 'number') return scaleOperator(1 / right, a);
    const isPower = node.op === '**' && Number.isInteger(right) && (right as number) > 0 && (right as number) <= 16;
    if (node.op !== '*' && !isPower)
      refuse('An operator can be divided only by a number, and raised only to a power from 1 to 16.');
    const factors = isPower ? new Array<Operator>(right as number).fill(a) : [a, b];
    checkCount(factors.reduce((count, { terms }) => count * terms.length, 1));
    return multiplyOperators(...factors);
  }

  const texts: string[] = [];
  for (const text of json.h_str) expandSums(text, texts);
  const terms = texts.map((text) => {
    const [formula = '', channel, ...extra] = text.split('||').map((part) => part.trim());
    if (extra.length > 0 || !/^[DU]\d+$/.test(channel ?? 'D0'))
      refuse(`In "${text.slice(0, 80)}", || must be followed by one channel, such as D0 or U1.`);
    return { operator: asOperator(valueOf(parseFormula(formula))), channel };
  });
  return { space, terms };
}

import { parameter } from '@q/circuit';
import {
  decompose,
  decomposeGate,
  expandCall,
  instructionName,
  registerIndices,
  substitute,
} from '@q/circuit/internal';
import type { Angle, Barrier, GateName, Operation } from '@q/core';
import { angleText } from './angles.js';
import type { AngleSyntax } from './angles.js';
import type { Names } from './names.js';
import { Signature } from './signature.js';

/** How a version of OpenQASM writes gates. */
export interface GateSyntax extends AngleSyntax {
  /** The gates of its standard library, under the names they have there. */
  readonly library: Readonly<Partial<Record<GateName, string>>>;
  /** Whether it has `ctrl @` and `gphase`. If not, controlled gates are decomposed and the global phase is left out. */
  readonly hasModifiers: boolean;
}

/** A gate that the text defines. */
interface Defined {
  readonly name: string;
  /** The names of the operation's angles, and the written arguments in terms of them. */
  readonly parameters: readonly string[];
  readonly terms: readonly Angle[];
}

interface WrittenCall {
  readonly operation: Operation | Barrier;
  readonly head: string;
  readonly args: readonly Angle[];
}

function modifiers(controls: readonly (0 | 1)[]): string {
  const runs = controls.join('').match(/0+|1+/g) ?? [];
  return runs.map((run) => `${run[0] === '0' ? 'neg' : ''}ctrl${run.length > 1 ? `(${run.length})` : ''} @ `).join('');
}

/** Writes gate calls, and gathers a definition for each gate that the standard library lacks. */
export class GateWriter {
  /** In an order in which each comes before its first use. */
  readonly definitions: string[] = [];
  private readonly defined = new Map<unknown, Map<string, Defined>>();
  private readonly syntax: GateSyntax;
  private readonly names: Names;

  constructor(syntax: GateSyntax, names: Names) {
    this.syntax = syntax;
    this.names = names;
  }

  /** The statements for one operation, each on one line but for the comment that marks a cut. */
  statements(
    operation: Operation,
    qubitNames: readonly string[],
    parameterNames: ReadonlyMap<string, string>,
  ): string[] {
    return this.calls(operation).map((call) => this.text(call, qubitNames, parameterNames));
  }

  private text(
    { operation, head, args }: WrittenCall,
    qubitNames: readonly string[],
    parameterNames: ReadonlyMap<string, string>,
  ): string {
    const mark = operation.kind !== 'barrier' && operation.cut && operation.qubits.length > 1 ? '// @cut gate\n' : '';
    const angles =
      args.length > 0 ? `(${args.map((angle) => angleText(angle, parameterNames, this.syntax)).join(', ')})` : '';
    const qubits = operation.qubits.map((qubit) => qubitNames[qubit]).join(', ');
    return `${mark}${head}${angles}${qubits && ' '}${qubits};`;
  }

  private calls(operation: Operation | Barrier): WrittenCall[] {
    const { library, hasModifiers } = this.syntax;
    if (operation.qubits.length === 0 && (!hasModifiers || operation.kind === 'barrier')) return [];
    if (operation.kind === 'barrier') return [{ operation, head: 'barrier', args: [] }];
    const { controls = [] } = operation;
    const params = 'params' in operation ? operation.params : [];
    const prefix = hasModifiers && controls.length > 0 ? modifiers(controls) : '';
    const builtIn = operation.kind === 'gate' && (hasModifiers || controls.length === 0) && library[operation.name];
    if (builtIn) return [{ operation, head: prefix + builtIn, args: params }];
    // A definition needs at least one qubit.
    if (hasModifiers && operation.qubits.length === controls.length)
      return this.parts(operation).flatMap((part) => this.calls(part));
    const { name, parameters, terms } = this.definitionOf(operation, hasModifiers ? [] : controls);
    const bindings = new Map(parameters.map((own, i) => [own, params[i]!]));
    return [{ operation, head: prefix + name, args: terms.map((term) => substitute(term, bindings)) }];
  }

  /** Simpler operations with the same product. */
  private parts(operation: Operation): readonly (Operation | Barrier)[] {
    if (operation.kind === 'custom') return expandCall(operation);
    if (operation.kind === 'gate' && !operation.controls?.length) return decomposeGate(operation)!;
    return decompose(operation, (part) => part !== operation && part.kind === 'gate' && !part.controls?.length);
  }

  /** The definition for every operation of this one's kind, with `controls` built in. */
  private definitionOf(operation: Operation, controls: readonly (0 | 1)[]): Defined {
    const { kind } = operation;
    const identity =
      kind === 'gate'
        ? operation.name
        : kind === 'custom'
          ? operation.definition
          : kind === 'unitary'
            ? operation.matrix
            : operation.paulis;
    const variants = this.defined.get(identity) ?? new Map<string, Defined>();
    const key = controls.join('');
    if (!variants.has(key)) this.defined.set(identity, variants.set(key, this.define(operation, controls)));
    return variants.get(key)!;
  }

  private define(operation: Operation, controls: readonly (0 | 1)[]): Defined {
    const size = operation.qubits.length - (operation.controls?.length ?? 0) + controls.length;
    const own = 'params' in operation ? operation.params.map((_, i) => `p${i}`) : [];
    const parameters = operation.kind === 'custom' ? operation.definition.parameters : own;
    const general = {
      ...operation,
      qubits: registerIndices({ start: 0, size }),
      params: parameters.map(parameter),
      controls: controls.length > 0 ? controls : undefined,
      cut: false,
    } as Operation;
    const signature = new Signature();
    const body = this.parts(general)
      .flatMap((part) => this.calls(part))
      .map((call) => ({ ...call, args: call.args.map((angle) => signature.linearise(angle)) }));
    const args = signature.arguments(parameters);

    const name = this.nameFor(general);
    const inner = this.names.inner();
    // Qiskit's OpenQASM 3 reader binds a gate's arguments in the order of their names.
    const wanted = args.map(([, term]) => (term.kind === 'parameter' ? term.name : ''));
    const isKept = wanted.every(
      (each, i) => /^[a-z]\w*$/.test(each) && !inner.has(each) && (i === 0 || wanted[i - 1]! < each),
    );
    const numbered = (stem: string, count: number): string[] =>
      Array.from({ length: count }, (_, i) => stem + String(i).padStart(String(count - 1).length, '0'));
    const argumentNames = inner.takeAll(isKept ? wanted : numbered('p', args.length));
    const qubitNames = inner.takeAll(numbered('q', size));
    const parameterNames = new Map(args.map(([key], i) => [key, argumentNames[i]!]));
    const lines = body.map((call) => this.text(call, qubitNames, parameterNames).replace(/^/gm, '  '));
    const header = `gate ${name}${args.length > 0 ? `(${argumentNames.join(', ')})` : ''} ${qubitNames.join(', ')} {`;
    this.definitions.push([header, ...lines, '}'].join('\n'));
    return { name, parameters, terms: args.map(([, term]) => term) };
  }

  /** A standard gate keeps its name, which is reserved for it. */
  private nameFor(operation: Operation): string {
    if (operation.kind === 'gate' && !operation.controls) return operation.name;
    if (operation.kind === 'pauliRotation')
      return this.names.take(`pauli_${operation.paulis.slice(0, 16).toLowerCase()}`);
    return this.names.take((operation.kind === 'unitary' && operation.label) || instructionName(operation));
  }
}

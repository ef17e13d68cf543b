import { gate, parameter } from '@q/circuit';
import { classicalRange, registerIndices, withControls } from '@q/circuit/internal';
import { isQError } from '@q/core';
import type { Angle, GateDefinition, Operation } from '@q/core';
import { builtIn, checkHeight, commonLibrary, custom, refuseCall, standard } from '../reading/library.js';
import type { KnownGate } from '../reading/library.js';
import { broadcastRow, broadcastWidth, hasRepeat, refuseRepeat } from '../reading/operands.js';
import { fail } from '../reading/source.js';
import { braketGates } from './braket.js';
import { Undecided } from './context.js';
import type { Context } from './context.js';
import { qubitsOf, realScalar, scalar, sizeOf, warnIfRounded } from './evaluate.js';
import type { Bit } from './flow.js';
import { emitMeasuredGate } from './measured-gates.js';
import { invert, isAdditive, power } from './power.js';
import type { Body, Expression, GateCall, GateDeclaration } from './syntax/tree.js';
import { toNumber, toReal } from './values/convert.js';
import { known } from './values/integers.js';
import { float, isWhole } from './values/types.js';
import type { Entity } from './variables.js';

interface Gate extends KnownGate {
  /** Set if its body needs the values of its angles, so that it is built anew for each call. */
  readonly specialise?: (params: readonly Angle[]) => Gate;
  /** Whether it reaches `U`, whose global phase tools disagree on. */
  readonly usesU?: boolean;
}

/** Runs a gate's body with these names, and with only the global ones around them. */
export type BodyRunner = (body: Body, names: Map<string, Entity>) => void;

/** The gates of an OpenQASM 3 program: their definitions, and their calls with modifiers. */
export class Gates {
  private gates = new Map<string, Gate>([
    ...commonLibrary(),
    ...braketGates(),
    ['U', { ...standard('u'), usesU: true }],
    ['gphase', standard('gphase')],
    ['phase', standard('p')],
    ['cphase', standard('cp')],
  ]);
  /** IQM's feedback on Braket: `measure_ff(key)` keeps a result under a key, and `cc_prx(θ, φ, key)` acts if it is 1. */
  private readonly feedback = {
    measure_ff: builtIn(1, 1, (qubits) => gate('id', qubits)),
    cc_prx: builtIn(1, 3, (qubits, params) => gate('r', qubits, params.slice(0, 2))),
  };
  private readonly feedbackBits = new Map<number, Bit>();
  private readonly inverses = new Map<GateDefinition, GateDefinition>();
  private readonly context: Context;
  private readonly runBody: BodyRunner;
  /** What has been learnt of the definition that is being built. */
  private building: { readonly numQubits: number; height: number; usesU: boolean } | undefined;

  constructor(context: Context, runBody: BodyRunner) {
    this.context = context;
    this.runBody = runBody;
    for (const [name, entry] of Object.entries(this.feedback)) this.gates.set(name, entry);
  }

  has(name: string): boolean {
    return this.gates.has(name);
  }

  /** The qubits of the gate whose body is being built, if one is. */
  qubitsInDefinition(): number[] | undefined {
    return this.building && registerIndices({ start: 0, size: this.building.numQubits });
  }

  /** With `values`, the definition has those in place of its parameters. */
  private build(node: GateDeclaration, values?: readonly Angle[]): Gate {
    const names = new Map<string, Entity>();
    node.parameters.forEach(({ name }, i) => names.set(name, float(values?.[i] ?? parameter(name))));
    node.qubits.forEach(({ name }, i) => names.set(name, { kind: 'qubits', qubits: i }));
    const outer = this.building;
    const learnt = (this.building = { numQubits: node.qubits.length, height: 0, usesU: false });
    try {
      const { body, size } = this.context.flow.define(() => this.runBody(node.body, names));
      checkHeight(learnt.height + 1, node);
      const parameters = values ? [] : node.parameters.map(({ name }) => name);
      const definition = { name: node.name.name, numQubits: node.qubits.length, parameters, body } as GateDefinition;
      const built = custom(definition, size, learnt.height + 1);
      return { ...built, usesU: learnt.usesU, ...(values && { call: (qubits) => built.call(qubits, []) }) };
    } finally {
      this.building = outer;
    }
  }

  define(node: GateDeclaration): void {
    try {
      this.gates.set(node.name.name, this.build(node));
    } catch (error) {
      if (!isQError(error, 'UNBOUND_PARAMETER')) throw error;
      this.context.flow.spend(this.gates.size);
      const visible = new Map(this.gates);
      const built = new Map<string, Gate>();
      const specialise = (params: readonly Angle[]): Gate => {
        const values = params.map((angle) => toNumber(float(angle), this.context.flow));
        const { gates } = this;
        this.gates = visible;
        try {
          if (!built.has(values.join())) built.set(values.join(), this.build(node, values));
          return built.get(values.join())!;
        } finally {
          this.gates = gates;
        }
      };
      const call: Gate['call'] = (qubits, params) => specialise(params).call(qubits, params);
      this.gates.set(node.name.name, { ...builtIn(node.qubits.length, node.parameters.length, call), specialise });
    }
  }

  private angle(node: Expression): Angle {
    const value = scalar(node, this.context);
    if (value.kind === 'float') return value.value;
    warnIfRounded(node, this.context, value);
    return this.context.within(node, () => toReal(value, this.context.flow));
  }

  private power(operations: readonly Operation[], node: Expression): readonly Operation[] {
    const { flow, scope } = this.context;
    const value = realScalar(node, this.context);
    const isInteger = isWhole(value) && value.kind !== 'angle';
    if (isInteger && known(value.value) === undefined && !(operations.length === 1 && isAdditive(operations[0]!))) {
      const assumed = scope.assumed?.get(node);
      if (assumed === undefined) throw new Undecided(node, value.value, ...classicalRange(value.value));
      return power(operations, Number(assumed), true, flow, this.inverses);
    }
    const exponent = toReal(value, flow);
    if (typeof exponent === 'number' && !(Math.abs(exponent) <= Number.MAX_SAFE_INTEGER)) {
      fail(node, 'An exponent is limited to 2^53.', 'LIMIT_EXCEEDED');
    }
    return power(operations, exponent, isInteger || Number.isInteger(exponent), flow, this.inverses);
  }

  /** Controls commute with powers and inverses, so those are taken on the targets alone. */
  private modified(base: Operation, { modifiers }: GateCall): readonly Operation[] {
    return modifiers.reduceRight<readonly Operation[]>(
      (operations, { name, argument }) => {
        if (name === 'pow') return this.power(operations, argument!);
        if (name !== 'inv') return operations;
        this.context.flow.spend(operations.length);
        return invert(operations, this.inverses);
      },
      [base],
    );
  }

  private callFeedback(node: GateCall, base: Operation, key: Angle): void {
    const { flow } = this.context;
    if (this.building || node.modifiers.length > 0)
      fail(node, `${node.gate.name} cannot be modified, or be part of a gate.`);
    const number = toNumber(float(key), flow);
    if (node.gate.name === 'measure_ff') {
      if (!this.feedbackBits.has(number)) this.feedbackBits.set(number, flow.newFlag(0));
      const [clbit] = flow.overwrite([this.feedbackBits.get(number)!]);
      return flow.emit({ kind: 'measure', qubits: [base.qubits[0]!], clbit: clbit! });
    }
    const bit =
      this.feedbackBits.get(number) ?? fail(node, `No measure_ff has stored a result under the key ${number}.`);
    flow.branch(flow.read([bit]), () => emitMeasuredGate(base, flow, 1));
  }

  call(node: GateCall): void {
    const { context, building } = this;
    const { flow } = context;
    const { name } = node.gate;
    const declared = this.gates.get(name)!;
    const controls: (0 | 1)[] = [];
    for (const { name: modifier, argument } of node.modifiers) {
      if (modifier !== 'ctrl' && modifier !== 'negctrl') continue;
      const count = argument ? sizeOf(argument, context) : 1;
      if (count > node.operands.length) fail(node, `This call has more controls than qubits.`);
      for (let i = 0; i < count; i++) controls.push(modifier === 'ctrl' ? 1 : 0);
    }
    const params = node.args.map((arg) => this.angle(arg));
    // gphase may name qubits that it does not need.
    const operands = node.operands
      .map((operand) => qubitsOf(operand, context))
      .slice(0, name === 'gphase' ? controls.length : undefined);
    const numQubits = declared.numQubits! + controls.length;
    if (params.length !== declared.numParams || operands.length !== numQubits) {
      refuseCall(
        node,
        controls.length > 0 ? `${name}, with its controls,` : name,
        { ...declared, numQubits },
        params.length,
        operands.length,
      );
    }
    if (node.duration) context.warn(node.duration, 'The duration of a gate is left to the device.');
    const { call, size, height, usesU = false } = declared.specialise?.(params) ?? declared;
    if (building) [building.height, building.usesU] = [Math.max(building.height, height), building.usesU || usesU];
    if (usesU && node.modifiers.some((modifier) => modifier.name !== 'inv')) {
      context.warn(
        node,
        "U has the matrix that Qiskit and Braket give it. The specification's differs by a phase e^(iθ/2), which shows here.",
      );
    }
    for (let i = 0, width = broadcastWidth(operands, node); i < width; i++) {
      const qubits = broadcastRow(operands, i);
      if (hasRepeat(qubits)) {
        if (!context.scope.assumed) refuseRepeat(node);
        return flow.trap();
      }
      const base = call(controls.length > 0 ? qubits.slice(controls.length) : qubits, params) as Operation;
      if (declared === this.feedback.measure_ff || declared === this.feedback.cc_prx)
        this.callFeedback(node, base, params.at(-1)!);
      else if (node.modifiers.length === 0) emitMeasuredGate(base, flow, size);
      else {
        for (const part of this.modified(base, node)) {
          emitMeasuredGate(
            withControls(part, qubits.slice(0, controls.length), controls),
            flow,
            part.kind === 'custom' ? size : 1,
          );
        }
      }
    }
  }
}

import { createCircuit } from '@q/circuit';
import { classicalRange } from '@q/circuit/internal';
import { isQError } from '@q/core';
import type { Circuit } from '@q/core';
import { plural } from '@q/core/internal';
import { markGateCuts } from '../reading/cut-marks.js';
import { QASM_LIMITS } from '../reading/limits.js';
import { hasRepeat } from '../reading/operands.js';
import { Scanner } from '../reading/scanner.js';
import { excerpt, fail } from '../reading/source.js';
import type { Span } from '../reading/source.js';
import { readBraketPragma } from './braket.js';
import { choose } from './choice.js';
import { Undecided } from './context.js';
import { condition, constant, isPlain, measure, qubitsOf, resolve, scalar, sizeOf, warnIfRounded } from './evaluate.js';
import { Flow } from './flow.js';
import type { Bit } from './flow.js';
import { Gates } from './gates.js';
import { ProgramInterface } from './interface.js';
import type { InputValue } from './interface.js';
import { runFor, runWhile } from './loops.js';
import type { LoopContext } from './loops.js';
import { bindArguments, newVariable } from './parameters.js';
import type { Body, Call, Declaration, Expression, Statement, StatementOf, Subroutine } from './syntax/tree.js';
import { applyInfix, comparable } from './values/arithmetic.js';
import { toInteger } from './values/convert.js';
import { CONSTANTS } from './values/functions.js';
import { known } from './values/integers.js';
import { float, isWhole, refuse, whole } from './values/types.js';
import type { Whole } from './values/types.js';
import { describe, isKnown, load, Scope, snapshot, store } from './variables.js';
import type { Entity, Variable } from './variables.js';

/** How deep statements, expressions and calls may be inside each other while they run. It keeps within the stack. */
const MAX_ACTIVE = 3 * QASM_LIMITS.nesting;
/** The most values of an index that each get a branch. */
const MAX_BRANCHES = 4096n;

/** Where jumps go from the code that is being run. */
interface Exits {
  readonly break?: Bit;
  readonly continue?: Bit;
  readonly return?: { readonly flag: Bit; readonly result: Variable | undefined; isReached: boolean };
}

export interface ProgramOptions {
  readonly inputs: Readonly<Record<string, InputValue>>;
  readonly maxIterations: number;
  readonly warn: (span: Span, message: string) => void;
}

/** Runs checked statements as far as it can without measurement results. What remains is the circuit. */
export class Program implements LoopContext {
  readonly flow = new Flow();
  readonly gates: Gates = new Gates(this, (body, names) => this.block(body, names, {}, this.globals));
  readonly maxIterations: number;
  readonly warn: ProgramOptions['warn'];
  scope: Scope;
  integerIndex: Span | undefined;
  private readonly globals: Scope;
  private readonly outside: ProgramInterface;
  private readonly subroutines = new Map<string, Subroutine>();
  private readonly end = this.flow.newFlag();
  private exits: Exits = {};
  private active = 0;
  private numCalls = 0;
  private isBraket = false;

  constructor({ inputs, maxIterations, warn }: ProgramOptions) {
    const constants = new Scope();
    for (const [name, value] of CONSTANTS) constants.names.set(name, float(value));
    this.scope = this.globals = new Scope(constants);
    this.outside = new ProgramInterface(this.flow, inputs);
    this.maxIterations = maxIterations;
    this.warn = warn;
  }

  /** Runs one of the program's own statements. Declarations count even after an `end`. */
  run(node: Statement): void {
    if (!this.flow.isDiverted || node.kind === 'gate' || node.kind === 'def') return this.statement(node);
    if (node.kind !== 'declaration') return this.within(node, () => this.flow.sequence(1, () => this.statement(node)));
    if (node.qualifier === 'const' || !node.value) return this.statement(node);
    this.statement({ ...node, value: undefined });
    this.run({ ...node, kind: 'assign', target: node.name, op: '', value: node.value });
  }

  circuit(): Circuit {
    if (this.isBraket && this.integerIndex) {
      this.warn(
        this.integerIndex,
        "Bit 0 is the least significant, as specified. Braket's simulator counts from the other end.",
      );
    }
    return this.outside.circuit();
  }

  physicalQubit(qubit: number, span: Span): number {
    return this.outside.physicalQubit(qubit, span);
  }

  within<T>(span: Span, work: () => T): T {
    if (this.active >= MAX_ACTIVE) fail(span, 'Calls, blocks and expressions nest too deeply here.', 'LIMIT_EXCEEDED');
    this.active++;
    try {
      return work();
    } catch (error) {
      if (!isQError(error) || error.location) throw error;
      const reason =
        error.code === 'UNBOUND_PARAMETER' ? " The circuit's shape depends on it, so it cannot be bound later." : '';
      return fail(span, error.message + reason, error.code);
    } finally {
      this.active--;
    }
  }

  private block(body: Body, names?: Map<string, Entity>, exits = this.exits, parent = this.scope): void {
    const outer = { scope: this.scope, exits: this.exits };
    this.scope = new Scope(parent, names);
    this.exits = exits;
    try {
      this.flow.spend(body.length);
      this.flow.sequence(body.length, (i) => this.statement(body[i]!));
    } finally {
      ({ scope: this.scope, exits: this.exits } = outer);
    }
  }

  round(body: Body, exit: Bit, names?: Map<string, Entity>): void {
    const next = this.flow.newFlag();
    this.block(body, names, { return: this.exits.return, break: exit, continue: next });
    this.flow.land(next);
  }

  isSubroutine(name: string): boolean {
    return this.subroutines.has(name);
  }

  callSubroutine(call: Call): Entity | undefined {
    const subroutine = this.subroutines.get(call.callee.name);
    if (!subroutine) return undefined;
    const { name, parameters, returns, body } = subroutine;
    if (call.args.length !== parameters.length) {
      refuse(
        `The subroutine ${excerpt(name.name)} takes ${plural(parameters.length, 'argument')}, not ${call.args.length}.`,
      );
    }
    const args = call.args.map((arg) => resolve(arg, this));
    const caller = this.scope;
    this.scope = new Scope(this.globals);
    try {
      bindArguments(subroutine, call, args, this);
      const result = returns && (newVariable(returns, this) as Variable);
      const exit = { flag: this.flow.newFlag(), result, isReached: false };
      this.numCalls++;
      this.flow.spend(parameters.length + 2);
      this.block(body, undefined, { return: exit });
      this.flow.land(exit.flag);
      if (result && !exit.isReached) refuse(`The subroutine ${excerpt(name.name)} ends without returning a value.`);
      return result ?? { kind: 'array', items: [] };
    } finally {
      this.scope = caller;
    }
  }

  private statement(node: Statement): void {
    this.within(node, () =>
      node.kind === 'declaration' ? this.declaration(node) : this.deciding(() => this.execute(node)),
    );
  }

  deciding(work: () => void): void {
    const { scope, flow, numCalls } = this;
    try {
      work();
    } catch (error) {
      if (!(error instanceof Undecided)) throw error;
      const { node, value } = error;
      if (this.numCalls !== numCalls) {
        fail(
          node,
          'An index that depends on measurements is not supported beside a call. Store the result first.',
          'UNSUPPORTED',
        );
      }
      const [least, most] = classicalRange(value);
      const [low, high] = [least > error.low ? least : error.low, most < error.high ? most : error.high];
      if (high - low >= MAX_BRANCHES) {
        fail(
          node,
          `A value that measurements decide may select among ${MAX_BRANCHES} cases at most.`,
          'LIMIT_EXCEEDED',
        );
      }
      const outer = scope.assumed;
      const cases = Array.from({ length: Math.max(Number(high - low) + 1, 0) }, (_, i) => ({
        values: [low + BigInt(i)],
        build: () => {
          flow.spend(20);
          scope.assumed = new Map(outer).set(node, low + BigInt(i));
          this.within(node, () => this.deciding(work));
        },
      }));
      choose(flow, value, cases, () => (least < low || most > high) && flow.trap());
      scope.assumed = outer;
    }
  }

  private assign(target: Entity, node: Expression): void {
    if (node.kind === 'measure') return void measure(node.operand, target, this);
    const value = snapshot(resolve(node, this), this.flow);
    if (target.kind === 'variable' && (target.type.kind === 'float' || target.type.kind === 'angle'))
      warnIfRounded(node, this, value);
    store(target, value, this.flow);
  }

  private declaration(node: Declaration): void {
    const { scope, outside, flow } = this;
    const { type, qualifier, value } = node;
    const { name } = node.name;
    if (type.name === 'qubit') {
      return void scope.names.set(name, {
        kind: 'qubits',
        qubits: outside.declareQubits(node, type.width && sizeOf(type.width, this, 0)),
      });
    }
    let variable = newVariable(type, this);
    if (qualifier === 'input') return void scope.names.set(name, outside.input(name, variable));
    if (qualifier === 'output' && !isWhole({ kind: type.name })) {
      this.warn(node, `Results hold only bits, so they leave out the ${type.name} ${excerpt(name)}.`);
    } else if (scope === this.globals && qualifier !== 'const') outside.declareGlobal(node, variable);
    try {
      if (value) this.deciding(() => this.assign(variable, value));
    } catch (error) {
      // An angle made from a parameter cannot be rounded before it is bound, so it is held as a real number.
      if (!isQError(error, 'UNBOUND_PARAMETER') || type.name !== 'angle' || !isPlain(value, this)) throw error;
      this.assign((variable = newVariable({ ...type, name: 'float' }, this)), value!);
    }
    const entity = qualifier === 'const' ? snapshot(variable, flow) : variable;
    if (qualifier === 'const' && !isKnown(entity))
      refuse('A const cannot depend on a measurement or an unbound input.');
    scope.names.set(name, entity);
  }

  private alias(node: StatementOf<'let'>): void {
    const entity = resolve(node.value, this, true);
    if (this.scope.assumed) refuse('An alias that depends on measurements is not supported.', 'UNSUPPORTED');
    if (entity.kind !== 'qubits' && entity.kind !== 'array' && entity.kind !== 'variable') {
      refuse('An alias names qubits or a variable. For a value, declare a const.');
    }
    const parts =
      entity.kind === 'qubits' ? [entity.qubits].flat() : entity.kind === 'variable' ? entity.bits : undefined;
    if (parts && hasRepeat(parts)) refuse('An alias cannot hold the same qubit or bit twice.');
    this.scope.names.set(node.name.name, entity);
  }

  private qubitList(operands: readonly Expression[]): number[] {
    if (operands.length > 0) return [...new Set(operands.flatMap((operand) => qubitsOf(operand, this)))];
    return this.gates.qubitsInDefinition() ?? this.outside.allQubits();
  }

  private delay(node: StatementOf<'delay'>): void {
    const duration = scalar(node.duration, this);
    if (duration.kind !== 'duration')
      fail(node.duration, `A delay needs a duration such as 100ns, not ${describe(duration)}.`);
    const { seconds, ticks } = duration;
    if (!(seconds >= 0 && ticks >= 0 && seconds + ticks < Infinity))
      fail(node.duration, 'A delay must be finite, and cannot be negative.');
    const qubits = this.qubitList(node.operands);
    if (ticks > 0) this.flow.emit({ kind: 'delay', qubits, duration: ticks, unit: 'dt' });
    if (seconds > 0 || ticks === 0) this.flow.emit({ kind: 'delay', qubits, duration: seconds, unit: 's' });
  }

  /** A box's edges are barriers, so that no compiler moves a gate into it or out of it. */
  private box(node: StatementOf<'box'>): void {
    const { instructions } = this.flow;
    const from = instructions.length;
    if (node.duration) this.warn(node.duration, 'The duration of a box is left to the device.');
    this.block(node.body);
    const qubits = [...new Set(instructions.slice(from).flatMap((instruction) => instruction.qubits))];
    if (qubits.length === 0) return;
    instructions.splice(from, 0, { kind: 'barrier', qubits });
    this.flow.emit({ kind: 'barrier', qubits }, 2);
  }

  private pragma(node: StatementOf<'pragma' | 'annotation'>): void {
    const opening = /^#?pragma\s+braket\s+/.exec(node.text);
    this.isBraket ||= opening !== null;
    const instruction =
      opening && readBraketPragma(new Scanner(node.source, node.start + opening[0].length, node.end), this);
    if (!instruction) return this.warn(node, `The ${node.kind} "${excerpt(node.text)}" has no effect.`);
    createCircuit({ numQubits: QASM_LIMITS.width, instructions: [instruction] });
    this.flow.emit(instruction);
  }

  private switch(node: StatementOf<'switch'>): void {
    const subject = scalar(node.subject, this);
    const seen = new Set<bigint>();
    const label = (expression: Expression): bigint => {
      const value = known(comparable(whole('int', undefined, constant(expression, this)), subject as Whole))!;
      if (seen.has(value)) fail(expression, 'This value is already in a case of the switch.');
      seen.add(value);
      return value;
    };
    const cases = node.cases.map(({ labels, body }) => ({ values: labels.map(label), build: () => this.block(body) }));
    this.flow.spend(seen.size);
    choose(this.flow, toInteger(subject), cases, () => this.block(node.otherwise));
  }

  private return({ value }: StatementOf<'return'>): void {
    const exit = this.exits.return!;
    if (value && !exit.result) refuse('This subroutine declares no type to return. Add one with ->.');
    if (!value && exit.result) refuse('This subroutine must return a value.');
    if (value) this.assign(exit.result!, value);
    exit.isReached = true;
    this.flow.jump(exit.flag);
  }

  private execute(node: Exclude<Statement, Declaration>): void {
    const { flow } = this;
    switch (node.kind) {
      case 'gateCall':
        return this.gates.call(node);
      case 'gate':
        return this.gates.define(node);
      case 'def':
        return void this.subroutines.set(node.name.name, node);
      case 'let':
        return this.alias(node);
      case 'assign': {
        const target = resolve(node.target, this, true);
        if (!node.op) return this.assign(target, node.value);
        const value = scalar(node.value, this);
        return store(target, applyInfix(node.op, load(target, flow), value, flow), flow);
      }
      case 'expression': {
        const result = resolve(node.value, this);
        if (node.value.kind === 'measure') this.outside.noteUnstored(result as Variable);
        return;
      }
      case 'reset':
        return this.qubitList(node.operands).forEach((qubit) => flow.emit({ kind: 'reset', qubits: [qubit] }));
      case 'barrier':
      case 'cutWire':
        return flow.emit({ kind: node.kind === 'barrier' ? 'barrier' : 'cut', qubits: this.qubitList(node.operands) });
      case 'nop':
        return node.operands.forEach((operand) => qubitsOf(operand, this));
      case 'cutGate': {
        const from = flow.instructions.length;
        this.gates.call(node.call);
        return markGateCuts(flow.instructions, from, node);
      }
      case 'delay':
        return this.delay(node);
      case 'block':
        return this.block(node.body);
      case 'box':
        return this.box(node);
      case 'pragma':
      case 'annotation':
        return this.pragma(node);
      case 'if':
        return flow.branch(
          condition(node.condition, this),
          () => this.block(node.body),
          () => this.block(node.elseBody),
        );
      case 'switch':
        return this.switch(node);
      case 'while':
        return runWhile(node, this);
      case 'for':
        return runFor(node, this);
      case 'break':
      case 'continue':
        return flow.jump(this.exits[node.kind]!);
      case 'return':
        return this.return(node);
      case 'end':
        if (this.exits.return?.result)
          refuse('end is not supported in a subroutine that returns a value.', 'UNSUPPORTED');
        return flow.jump(this.end);
      default:
    }
  }
}

import type { Matrix } from './matrix.js';
import type { Channel } from './noise.js';

/** An angle in radians: a number, or arithmetic on named parameters. */
export type Angle = number | Expression;

/** Real arithmetic on named parameters. It holds at least one parameter: constants fold to numbers. */
export type Expression =
  | { readonly kind: 'parameter'; readonly name: string }
  | { readonly kind: 'unary'; readonly op: UnaryFunction; readonly operand: Angle }
  | { readonly kind: 'binary'; readonly op: ArithmeticOperator; readonly left: Angle; readonly right: Angle };

/** A function of one angle. `neg` is the minus sign. */
export type UnaryFunction = 'neg' | 'sin' | 'cos' | 'tan' | 'asin' | 'acos' | 'atan' | 'exp' | 'ln' | 'sqrt';
/** An operator between two angles. `**` is the power. */
export type ArithmeticOperator = '+' | '-' | '*' | '/' | '**';

/** Values for a circuit's parameters: by name, or in the order of `Circuit.parameters`. */
export type ParameterValues = Readonly<Record<string, number>> | readonly number[];

/**
 * Integer arithmetic of unlimited width on classical bits. A condition holds when its value is not zero, and
 * comparisons give 0 or 1. Division rounds towards zero; `~x` is −x − 1.
 */
export type ClassicalExpression =
  | { readonly kind: 'integer'; readonly value: bigint }
  /** `clbits[0]` is the least significant bit; `signed` reads them as two's complement. */
  | { readonly kind: 'bits'; readonly clbits: readonly number[]; readonly signed?: boolean }
  | { readonly kind: 'unary'; readonly op: '!' | '~' | '-'; readonly operand: ClassicalExpression }
  | {
      readonly kind: 'binary';
      readonly op: ClassicalOperator;
      readonly left: ClassicalExpression;
      readonly right: ClassicalExpression;
    };

// prettier-ignore
/** An operator between two integers, as OpenQASM 3 spells it. */
export type ClassicalOperator =
  | '==' | '!=' | '<' | '<=' | '>' | '>=' | '&&' | '||'
  | '&' | '|' | '^' | '<<' | '>>' | '+' | '-' | '*' | '/' | '%' | '**';

/** The standard gates. `gphase` acts on no qubit, and is how a circuit holds its global phase. */
// prettier-ignore
export type GateName =
  | 'gphase'
  | 'id' | 'x' | 'y' | 'z' | 'h' | 'k' | 's' | 'sdg' | 't' | 'tdg' | 'sx' | 'sxdg'
  | 'p' | 'rx' | 'ry' | 'rz' | 'r' | 'u' | 'gpi' | 'gpi2'
  | 'cx' | 'cy' | 'cz' | 'ch' | 'cs' | 'csdg' | 'csx' | 'csxdg' | 'cp' | 'crx' | 'cry' | 'crz' | 'cu'
  | 'swap' | 'iswap' | 'dcx' | 'ecr' | 'rxx' | 'ryy' | 'rzz' | 'rzx' | 'xx_plus_yy' | 'xx_minus_yy' | 'ms'
  | 'ccx' | 'ccz' | 'cswap';

interface OperationBase {
  /** The controls, then the targets. Target j is bit j of the operation's matrix index. */
  readonly qubits: readonly number[];
  /** The value that each of the first `controls.length` qubits must hold. Absent when there is none. */
  readonly controls?: readonly (0 | 1)[];
  /** Asks the circuit cutter to cut this operation. Nothing else reads it. */
  readonly cut?: boolean;
}

/** A gate by its standard name, with its angles. */
export interface StandardGate extends OperationBase {
  readonly kind: 'gate';
  readonly name: GateName;
  readonly params: readonly Angle[];
}

/** exp(−iθP/2), where letter j of `paulis` acts on target j and θ is `params[0]`. */
export interface PauliRotation extends OperationBase {
  readonly kind: 'pauliRotation';
  readonly paulis: string;
  readonly params: readonly [Angle];
}

/** A gate by its matrix. Target j is bit j of the matrix's index. */
export interface UnitaryGate extends OperationBase {
  readonly kind: 'unitary';
  readonly matrix: Matrix;
  readonly label?: string;
}

/** A call of a user's gate. Calls share one definition object. */
export interface CustomGate extends OperationBase {
  readonly kind: 'custom';
  readonly definition: GateDefinition;
  readonly params: readonly Angle[];
}

/** A user's gate. Its body acts on qubits 0 to `numQubits` − 1 and names no parameters but its own. */
export interface GateDefinition {
  readonly name: string;
  readonly numQubits: number;
  readonly parameters: readonly string[];
  readonly body: readonly (Operation | Barrier)[];
}

/** An instruction that has a unitary matrix. */
export type Operation = StandardGate | PauliRotation | UnitaryGate | CustomGate;

/** A Z-basis measurement. */
export interface Measure {
  readonly kind: 'measure';
  readonly qubits: readonly [number];
  readonly clbit: number;
}

/** Returns a qubit to |0⟩. */
export interface Reset {
  readonly kind: 'reset';
  readonly qubits: readonly [number];
}

/** Stops a compiler from moving gates across it. It does not change the state. */
export interface Barrier {
  readonly kind: 'barrier';
  readonly qubits: readonly number[];
}

/** Idle time, in seconds or in the device's clock ticks. Only a noise model makes it change the state. */
export interface Delay {
  readonly kind: 'delay';
  readonly qubits: readonly number[];
  readonly duration: number;
  readonly unit: 's' | 'dt';
}

/** Asks the circuit cutter to cut these wires here. It does not change the state. */
export interface WireCut {
  readonly kind: 'cut';
  readonly qubits: readonly number[];
}

/** Noise at a fixed place in a circuit. */
export interface ChannelInstruction {
  readonly kind: 'channel';
  readonly qubits: readonly number[];
  readonly channel: Channel;
}

/** Stores the low bits of `value`, in two's complement; `clbits[0]` takes the least significant. */
export interface Assign {
  readonly kind: 'assign';
  readonly qubits: readonly [];
  readonly clbits: readonly number[];
  readonly value: ClassicalExpression;
}

/** Runs `body` if the condition is not 0, and otherwise `elseBody`. */
export interface If {
  readonly kind: 'if';
  /** Every qubit that either body touches. The bodies use the circuit's own indices. */
  readonly qubits: readonly number[];
  readonly condition: ClassicalExpression;
  readonly body: readonly Instruction[];
  readonly elseBody: readonly Instruction[];
}

/** Repeats `body` for as long as the condition is not 0. */
export interface While {
  readonly kind: 'while';
  /** Every qubit that the body touches. The body uses the circuit's own indices. */
  readonly qubits: readonly number[];
  readonly condition: ClassicalExpression;
  readonly body: readonly Instruction[];
  /** A shot whose condition still holds after this many rounds fails the run with `LIMIT_EXCEEDED`. */
  readonly maxIterations: number;
}

/** Any step of a circuit. `kind` tells which. */
export type Instruction =
  Operation | Measure | Reset | Barrier | Delay | WireCut | ChannelInstruction | Assign | If | While;

/** A name for `size` consecutive qubits or bits, the first of which is `start`. */
export interface Register {
  readonly name: string;
  readonly start: number;
  readonly size: number;
}

/** A quantum program, as plain immutable data. Qubits start in |0⟩ and classical bits at 0. */
export interface Circuit {
  readonly name?: string;
  readonly numQubits: number;
  /** The classical bits that results report. */
  readonly numClbits: number;
  /** Bits for a program's variables, numbered from `numClbits`. Results leave them out. */
  readonly numScratchBits: number;
  /** Together they cover the qubits, in order. */
  readonly qubitRegisters: readonly Register[];
  /** Together they cover the reported bits, in order. */
  readonly clbitRegisters: readonly Register[];
  /** The names of the unbound parameters, in the order that a list of values binds them. */
  readonly parameters: readonly string[];
  readonly instructions: readonly Instruction[];
}

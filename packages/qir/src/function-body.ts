/** The type of each parameter, and of the result, of the functions that a program may call. */
const SIGNATURES = {
  initialize: ['void', 'i8*'],
  read_result: ['i1', '%Result*'],
  tuple_record_output: ['void', 'i64', 'i8*'],
  array_record_output: ['void', 'i64', 'i8*'],
  result_record_output: ['void', '%Result*', 'i8*'],
  // Without `zeroext` the rest of the bit's byte is undefined, and a compiled runtime reads the whole byte.
  bool_record_output: ['void', 'i1 zeroext', 'i8*'],
} as const;

/** The constant that stands for a qubit or a result. */
export function pointer(type: '%Qubit*' | '%Result*', index: number): string {
  return index === 0 ? 'null' : `inttoptr (i64 ${index} to ${type})`;
}

/** A double in LLVM's syntax: the shortest decimal that reads back exactly, with the point that LLVM requires. */
function double(value: number): string {
  return value.toExponential().replace(/^(-?\d)e/, '$1.0e');
}

/** The text of the entry point as it grows, in static single assignment form, and what it needs from the module. */
export class FunctionBody {
  readonly lines: string[] = ['entry:'];
  readonly declarations = new Set<string>();
  /** The integer types that it computes with. */
  readonly integerTypes = new Set<string>();
  /** The label of the block that is being written. */
  block = 'entry';
  hasLoops = false;
  /** Whether any block jumps to `failure`. */
  canFail = false;
  private count = 0;

  /** A new name for a value or a label. */
  fresh(stem: string): string {
    return `${stem}${this.count++}`;
  }

  add(instruction: string): void {
    this.lines.push(`  ${instruction}`);
  }

  /** Adds an instruction that has a result, and gives that result's name. */
  value(instruction: string): string {
    const name = this.fresh('%v');
    this.add(`${name} = ${instruction}`);
    return name;
  }

  begin(label: string): void {
    this.lines.push('', `${label}:`);
    this.block = label;
  }

  /** Ends the block with a jump, and gives its label. */
  jump(label: string): string {
    this.add(`br label %${label}`);
    return this.block;
  }

  branch(condition: string, ifTrue: string, ifFalse: string): void {
    this.add(`br i1 ${condition}, label %${ifTrue}, label %${ifFalse}`);
  }

  /** Ends the shot with exit code 1 if the condition holds. */
  failIf(condition: string): void {
    const next = this.fresh('checked');
    this.canFail = true;
    this.branch(condition, 'failure', next);
    this.begin(next);
  }

  /** Calls a quantum instruction. A measurement has a `result`. */
  quantum(name: string, angles: readonly number[], qubits: readonly number[], result?: number): void {
    const args = [
      ...angles.map((angle) => ['double', double(angle)]),
      ...qubits.map((qubit) => ['%Qubit*', pointer('%Qubit*', qubit)]),
      ...(result === undefined ? [] : [['%Result* writeonly', pointer('%Result*', result)]]),
    ];
    const attribute = result !== undefined || name === 'reset__body' ? ' #1' : '';
    this.declarations.add(
      `declare void @__quantum__qis__${name}(${args.map(([type]) => type).join(', ')})${attribute}`,
    );
    this.add(`call void @__quantum__qis__${name}(${args.map((arg) => arg.join(' ')).join(', ')})`);
  }

  /** Calls a function of the runtime, and gives the name of its result if it has one. */
  runtime(name: keyof typeof SIGNATURES, ...args: string[]): string {
    const [result, ...types] = SIGNATURES[name];
    this.declarations.add(`declare ${result} @__quantum__rt__${name}(${types.join(', ')})`);
    const call = `call ${result} @__quantum__rt__${name}(${types.map((type, i) => `${type} ${args[i]}`).join(', ')})`;
    if (result !== 'void') return this.value(call);
    this.add(call);
    return '';
  }
}

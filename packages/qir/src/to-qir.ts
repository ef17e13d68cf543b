import { bindAll, isOperation, withMeasurements } from '@q/circuit';
import { isDirective, registerIndices, splitFinalMeasurements } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Circuit, Instruction, Measure, Register } from '@q/core';
import { FunctionBody, pointer } from './function-body.js';
import { InstructionWriter } from './instructions.js';

/** Options of `toQir`. */
export interface QirOptions {
  /** By default `base` if the circuit is only gates and final measurements, and else `adaptive`. */
  readonly profile?: 'base' | 'adaptive';
}

/** Qubits start in |0⟩, so a reset before any gate does nothing, and need not cost the base profile. */
function withoutOpeningResets(circuit: Circuit): Circuit {
  const touched = new Set<number>();
  const instructions = circuit.instructions.filter((instruction) => {
    if (instruction.kind === 'reset') return touched.has(instruction.qubits[0]);
    if (!isDirective(instruction)) for (const qubit of instruction.qubits) touched.add(qubit);
    return true;
  });
  return { ...circuit, instructions };
}

/** A global string. LLVM takes any byte as two hexadecimal digits, so no name can break out of it. */
function labelConstant(index: number, text: string): { definition: string; reference: string } {
  const bytes = [...new TextEncoder().encode(text), 0];
  const escaped = bytes.map((byte) =>
    String.fromCharCode(byte).replace(/[^\w[\] .-]/, `\\${byte.toString(16).padStart(2, '0')}`),
  );
  const type = `[${bytes.length} x i8]`;
  return {
    definition: `@${index} = internal constant ${type} c"${escaped.join('')}"`,
    reference: `getelementptr inbounds (${type}, ${type}* @${index}, i32 0, i32 0)`,
  };
}

/** Records an array for each register, inside a tuple if there are several. Gives the labels' definitions. */
function recordOutput(
  body: FunctionBody,
  registers: readonly Register[],
  values: readonly (string | number)[],
): string[] {
  const definitions: string[] = [];
  const label = (text: string): string => {
    const { definition, reference } = labelConstant(definitions.length, text);
    definitions.push(definition);
    return reference;
  };
  if (registers.length !== 1) body.runtime('tuple_record_output', String(registers.length), label('(registers)'));
  for (const { name, start, size } of registers) {
    body.runtime('array_record_output', String(size), label(name));
    values.slice(start, start + size).forEach((value, i) => {
      if (typeof value === 'string') body.runtime('bool_record_output', value, label(`${name}[${i}]`));
      else body.runtime('result_record_output', pointer('%Result*', value), label(`${name}[${i}]`));
    });
  }
  return definitions;
}

function moduleFlags(body: FunctionBody): string[] {
  const types = [...body.integerTypes].map((type) => `!"${type}"`).join(', ');
  const flags = [
    'i32 1, !"qir_major_version", i32 1',
    'i32 7, !"qir_minor_version", i32 0',
    'i32 1, !"dynamic_qubit_management", i1 false',
    'i32 1, !"dynamic_result_management", i1 false',
    ...(types ? [`i32 5, !"int_computations", !{${types}}`] : []),
    ...(body.hasLoops ? ['i32 1, !"backwards_branching", i2 3'] : []),
    ...(body.canFail ? ['i32 1, !"multiple_return_points", i1 true'] : []),
  ];
  return [
    `!llvm.module.flags = !{${flags.map((_, i) => `!${i}`).join(', ')}}`,
    ...flags.map((flag, i) => `!${i} = !{${flag}}`),
  ];
}

/** Measures each qubit once, however many bits take its value. Gives each bit's result. */
function writeFinalMeasurements(writer: InstructionWriter, measurements: readonly Measure[]): Map<number, number> {
  const results = new Map<number, number>();
  for (const { qubits } of measurements) if (!results.has(qubits[0])) results.set(qubits[0], writer.measure(qubits[0]));
  return new Map(measurements.map(({ qubits, clbit }) => [clbit, results.get(qubits[0])!]));
}

/**
 * Writes the circuit as a QIR 1.0 module in LLVM's text form. Its output lists the classical bits in order, in one array
 * for each register. A circuit that measures nothing measures every qubit. The global phase and barriers are dropped.
 */
export function toQir(circuit: Circuit, options: QirOptions = {}): string {
  const measured = withoutOpeningResets(withMeasurements(bindAll(circuit)));
  const { body: instructions, measurements } = splitFinalMeasurements(measured);
  const needsAdaptive = (part: Instruction): boolean =>
    !isOperation(part) && !isDirective(part) && part.kind !== 'channel';
  const dynamic = instructions.find(needsAdaptive);
  const { profile = dynamic ? 'adaptive' : 'base' } = options;
  if (profile !== 'base' && profile !== 'adaptive') {
    throw new QError('INVALID_ARGUMENT', `The profile must be "base" or "adaptive", not "${String(profile)}".`);
  }
  if (dynamic && profile === 'base') {
    const what = dynamic.kind === 'measure' ? 'a measurement before the end' : `the ${dynamic.kind} in this circuit`;
    throw new QError('UNSUPPORTED', `QIR's base profile cannot express ${what}. Use the adaptive profile.`);
  }

  const body = new FunctionBody();
  const writer = new InstructionWriter(body);
  const proceedTo = (label: string): void => {
    body.jump(label);
    body.begin(label);
  };
  body.runtime('initialize', 'null');
  proceedTo('body');
  writer.write(instructions);
  proceedTo('measurements');
  const results = writeFinalMeasurements(writer, measurements);
  let values = registerIndices({ start: 0, size: measured.numClbits }).map(
    (clbit) => results.get(clbit) ?? writer.valueOf(clbit),
  );
  let { numQubits } = measured;
  if (profile === 'base' && values.includes('false')) {
    // Only results can be recorded here, so a spare qubit supplies the 0 of a bit that is never written.
    const zero = writer.measure(numQubits++);
    values = values.map((value) => (value === 'false' ? zero : value));
  } else if (values.some((value) => typeof value === 'string')) {
    // An array holds one type.
    values = values.map((value) =>
      typeof value === 'string' ? value : body.runtime('read_result', pointer('%Result*', value)),
    );
  }
  proceedTo('output');
  const labels = recordOutput(body, measured.clbitRegisters, values);
  body.add('ret i64 0');
  if (body.canFail) {
    body.begin('failure');
    body.add('ret i64 1');
  }

  const counts = `"required_num_qubits"="${numQubits}" "required_num_results"="${writer.numResults}"`;
  const sections = [
    ['%Qubit = type opaque', '%Result = type opaque'],
    labels,
    ['define i64 @main() #0 {', ...body.lines, '}'],
    [...body.declarations],
    [
      `attributes #0 = { "entry_point" "output_labeling_schema"="labeled" "qir_profiles"="${profile}_profile" ${counts} }`,
      'attributes #1 = { "irreversible" }',
    ],
    moduleFlags(body),
  ];
  return `${sections.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}

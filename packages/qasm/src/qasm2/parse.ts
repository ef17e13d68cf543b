import { createCircuit, isOperation } from '@q/circuit';
import { ifBlock, registerIndices } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Angle, Circuit, GateDefinition, Instruction, Register } from '@q/core';
import { plural, readBracketed, readExpression } from '@q/core/internal';
import type { Grammar } from '@q/core/internal';
import { markGateCuts, readCutMark } from '../reading/cut-marks.js';
import { Includes, mainSource } from '../reading/includes.js';
import type { QasmOptions } from '../reading/includes.js';
import { builtIn, checkHeight, commonLibrary, custom, refuseCall } from '../reading/library.js';
import type { KnownGate } from '../reading/library.js';
import { QASM_LIMITS } from '../reading/limits.js';
import {
  broadcastRow,
  broadcastWidth,
  checkWidth,
  hasRepeat,
  refuseRepeat,
  refuseSize,
  widthCost,
} from '../reading/operands.js';
import type { Operand } from '../reading/operands.js';
import { CUT_MARK, Scanner } from '../reading/scanner.js';
import { excerpt, fail, located } from '../reading/source.js';
import type { Source } from '../reading/source.js';
import { angleGrammar, readAngles } from './angles.js';
import { classicalGrammar } from './classical.js';
import { delayGate, quantinuumGates } from './dialects.js';
import { KEYWORDS } from './keywords.js';

type Noun = 'qubit' | 'bit';

interface Declared extends Register {
  readonly noun: Noun;
  indices?: readonly number[];
}

/** Where statements go: the program, or the body of a gate. */
interface Block {
  readonly angles: Grammar<Angle, Scanner>;
  /** A gate's qubits by name; undefined in the program. */
  readonly qubits: ReadonlyMap<string, number> | undefined;
  instructions: Instruction[];
  /** How many instructions it expands to. */
  size: number;
  height: number;
}

/** Reads in one pass, straight into instructions, with no syntax tree. */
class Reader {
  private scanner: Scanner;
  private readonly includes: Includes;
  private readonly gates = commonLibrary();
  private readonly ownGates = new Set<string>();
  private readonly registers = new Map<string, Declared>();
  private readonly widths = { qubit: 0, bit: 0 };
  private readonly classical = classicalGrammar(() => this.bits());
  /** Instructions on one qubit share its list. */
  private readonly singles = new Map<number, readonly [number]>();
  private block: Block = { angles: angleGrammar(new Set()), qubits: undefined, instructions: [], size: 0, height: 0 };
  private isQuantinuum = false;

  constructor(source: Source, { include }: QasmOptions) {
    this.scanner = new Scanner(source);
    this.includes = new Includes(source, include);
  }

  read(): Circuit {
    if (this.scanner.kind === 'end') this.scanner.fail('The program is empty.');
    this.file();
    const registers = (wanted: Noun): Register[] =>
      [...this.registers.values()]
        .filter(({ noun }) => noun === wanted)
        .map(({ name, start, size }) => ({ name, start, size }));
    return createCircuit({
      numQubits: this.widths.qubit,
      numClbits: this.widths.bit,
      qubitRegisters: registers('qubit'),
      clbitRegisters: registers('bit'),
      instructions: this.block.instructions,
    });
  }

  private file(): void {
    const { scanner } = this;
    if (scanner.accept('OPENQASM')) {
      if (!/^\d/.test(scanner.token)) scanner.expected('a version number');
      if (!/^2(\.0*)?$/.test(scanner.token)) {
        scanner.fail(
          `This reader takes OpenQASM 2.0, not ${excerpt(scanner.token)}; parseQasm reads 3 too.`,
          'UNSUPPORTED',
        );
      }
      scanner.next();
      scanner.expect(';');
    }
    while (scanner.kind !== 'end') {
      const known = this.gates.get(scanner.token);
      if (known && !this.isQuantinuum) this.call(known);
      else if (scanner.token === 'qreg') this.declare('qubit');
      else if (scanner.token === 'creg') this.declare('bit');
      else if (scanner.token === 'gate' || scanner.token === 'opaque') this.define();
      else if (scanner.token === 'include') this.include();
      else if (scanner.token === 'if') this.conditional();
      else if (!scanner.accept(';')) this.operation();
    }
  }

  private include(): void {
    const { scanner } = this;
    const { start } = scanner;
    scanner.next();
    const name = scanner.take('string', 'a file name in quotes').slice(1, -1);
    const span = scanner.since(start);
    scanner.expect(';');
    if (name === 'hqslib1.inc' || name === 'hqslib1_dev.inc') {
      this.isQuantinuum = true;
      for (const [gate, known] of quantinuumGates()) if (!this.ownGates.has(gate)) this.gates.set(gate, known);
    } else if (name !== 'qelib1.inc') {
      this.includes.open(name, span, (source) => {
        this.scanner = new Scanner(source);
        this.file();
        this.scanner = scanner;
      });
    }
  }

  private newName(taken: { has(name: string): boolean }): string {
    const { scanner } = this;
    if (KEYWORDS.includes(scanner.token)) scanner.fail(`${scanner.token} is a keyword, and cannot be a name.`);
    if (taken.has(scanner.token)) scanner.fail(`${excerpt(scanner.token)} is already declared.`);
    return scanner.take('name', 'a name');
  }

  private declare(noun: Noun): void {
    const { scanner } = this;
    const { start } = scanner;
    scanner.next();
    const name = this.newName(this.registers);
    scanner.expect('[');
    const size = Number(scanner.bigint());
    scanner.expect(']');
    this.registers.set(name, { name, start: this.widths[noun], size, noun });
    checkWidth((this.widths[noun] += size), noun, scanner.since(start));
    scanner.expect(';');
  }

  private define(): void {
    const { scanner, block: program } = this;
    const { start } = scanner;
    const isOpaque = scanner.next() === 'opaque';
    const name = this.newName(this.ownGates);
    const parameters = new Set<string>();
    if (scanner.accept('(') && !scanner.accept(')')) {
      do parameters.add(this.newName(parameters));
      while (scanner.accept(','));
      scanner.expect(')');
    }
    const qubits = new Map<string, number>();
    const taken = { has: (wanted: string) => parameters.has(wanted) || qubits.has(wanted) };
    do qubits.set(this.newName(taken), qubits.size);
    while (scanner.accept(','));
    const span = scanner.since(start);
    this.ownGates.add(name);
    scanner.expect(isOpaque ? ';' : '{');
    if (isOpaque) return void this.gates.set(name, this.opaque(name, qubits.size, parameters.size));

    const block = (this.block = { angles: angleGrammar(parameters), qubits, instructions: [], size: 1, height: 0 });
    while (!scanner.accept('}')) if (!scanner.accept(';')) this.operation();
    this.block = program;
    checkHeight(block.height + 1, span);
    const body: GateDefinition['body'] = block.instructions;
    const definition = { name, numQubits: qubits.size, parameters: [...parameters], body };
    this.gates.set(name, custom(definition, block.size, block.height + 1));
  }

  /** An opaque gate has a meaning only if it declares a built-in one. Qiskit writes its delays that way. */
  private opaque(name: string, numQubits: number, numParams: number): KnownGate {
    const known = name === 'delay' ? delayGate('dt') : this.gates.get(name);
    if (known?.numQubits === numQubits && known.numParams === numParams) return known;
    const reason = `The gate ${excerpt(name)} is opaque, so what it does is unknown. Give it a body with "gate".`;
    return builtIn(numQubits, numParams, () => {
      throw new QError('UNSUPPORTED', reason);
    });
  }

  private conditional(): void {
    const { scanner, block } = this;
    const outer = block.instructions;
    scanner.enter();
    scanner.next();
    const condition = readBracketed(scanner, this.classical);
    block.instructions = [];
    if (scanner.token === 'if') this.conditional();
    else this.operation();
    outer.push(ifBlock(condition, block.instructions));
    block.instructions = outer;
    scanner.leave();
  }

  /** Any statement that acts on qubits or bits. */
  private operation(): void {
    const { scanner, block } = this;
    const { token, start } = scanner;
    if (token === CUT_MARK) return this.cutMark();
    if (this.isQuantinuum && !block.qubits && this.isAssignment()) return this.assignment();
    const known = this.gates.get(token);
    if (known) return this.call(known);
    if (token === 'barrier') {
      scanner.next();
      block.instructions.push({ kind: 'barrier', qubits: this.qubitSet(start) });
    } else if (block.qubits && KEYWORDS.includes(token)) {
      scanner.fail(`The body of a gate holds only gates and barriers, not "${token}". Is a "}" missing?`);
    } else if (token === 'measure' || token === 'reset') {
      this.measureOrReset();
    } else if (scanner.kind !== 'name' || KEYWORDS.includes(token)) {
      scanner.expected(block.qubits ? 'a gate or "}"' : 'a statement');
    } else if (this.isAssignment()) {
      scanner.fail('Assignments are not part of OpenQASM 2. For Quantinuum\'s dialect, include "hqslib1.inc".');
    } else {
      scanner.fail(`There is no gate named ${excerpt(token)}. A gate must be defined before it is used.`);
    }
    scanner.expect(';');
  }

  private cutMark(): void {
    const { scanner, block } = this;
    const { start } = scanner;
    const qubits = readCutMark(scanner, () => this.qubitSet(start));
    const span = scanner.since(start);
    if (qubits && block.qubits) fail(span, 'A wire cannot be cut inside the definition of a gate.');
    if (qubits) return void block.instructions.push({ kind: 'cut', qubits });
    const from = block.instructions.length;
    const known = this.gates.get(scanner.token);
    if (known) this.call(known);
    markGateCuts(block.instructions, from, span);
  }

  private call(known: KnownGate): void {
    const { scanner, block } = this;
    const { start } = scanner;
    const name = scanner.next();
    const params = readAngles(scanner, block.angles);
    const first = this.operand('qubit');
    let operands: readonly Operand[];
    if (scanner.accept(',')) {
      const list = (operands = [first, this.operand('qubit')]);
      while (scanner.accept(',')) list.push(this.operand('qubit'));
    } else operands = typeof first === 'number' ? this.single(first) : [first];
    if (scanner.token !== ';') scanner.expected('";"', true);
    const span = scanner.since(start);
    if (params.length !== known.numParams || operands.length !== (known.numQubits ?? operands.length)) {
      refuseCall(span, name, known, params.length, operands.length);
    }
    const isPlain = operands.every((operand) => typeof operand === 'number');
    const width = isPlain ? 1 : broadcastWidth(operands, span);
    this.grow(width * (known.size + widthCost(operands.length)), start);
    if (known.height > block.height) block.height = known.height;
    for (let i = 0; i < width; i++) {
      const qubits = isPlain ? (operands as readonly number[]) : broadcastRow(operands, i);
      if (hasRepeat(qubits)) refuseRepeat(span);
      const instruction = located(span, () => known.call(qubits, params));
      if (block.qubits && !isOperation(instruction) && instruction.kind !== 'barrier') {
        fail(span, `The body of a gate cannot hold a ${instruction.kind}.`);
      }
      block.instructions.push(instruction);
    }
    scanner.next();
  }

  private measureOrReset(): void {
    const { scanner, block } = this;
    const { start } = scanner;
    const isMeasure = scanner.next() === 'measure';
    const operands = [this.operand('qubit')];
    if (isMeasure) {
      scanner.expect('->');
      operands.push(this.operand('bit'));
    }
    const lists = operands.map((operand) => (typeof operand === 'number' ? [operand] : operand));
    this.grow(broadcastWidth(lists, scanner.since(start)), start);
    lists[0]!.forEach((qubit, i) => {
      const qubits = this.single(qubit);
      block.instructions.push(
        isMeasure ? { kind: 'measure', qubits, clbit: lists[1]![i]! } : { kind: 'reset', qubits },
      );
    });
  }

  /** A register may share its name with a gate, so what follows the name decides. */
  private isAssignment(): boolean {
    const { token, source, end } = this.scanner;
    return this.registers.get(token)?.noun === 'bit' && /^\s*[=[]/.test(source.text.slice(end, end + 200));
  }

  private assignment(): void {
    const { scanner } = this;
    const bits = this.bits();
    scanner.expect('=');
    const value = readExpression(scanner, this.classical);
    scanner.expect(';');
    this.block.instructions.push({ kind: 'assign', qubits: [], clbits: [bits].flat(), value });
  }

  private bits(): Operand {
    const { start } = this.scanner;
    const bits = this.operand('bit');
    this.grow(typeof bits === 'number' ? 1 : 1 + widthCost(bits.length), start);
    return bits;
  }

  /** The distinct qubits of a list. No list means all qubits; Quantinuum's barriers may also name bits. */
  private qubitSet(start: number): number[] {
    const { scanner, block } = this;
    const qubits = new Set<number>();
    const add = (operand: Operand): void => {
      const list = typeof operand === 'number' ? [operand] : operand;
      this.grow(1 + widthCost(list.length), start);
      for (const qubit of list) qubits.add(qubit);
    };
    if (scanner.token === ';') add(registerIndices({ start: 0, size: block.qubits?.size ?? this.widths.qubit }));
    else {
      do {
        if (this.isQuantinuum && !block.qubits && this.registers.get(scanner.token)?.noun === 'bit') this.bits();
        else add(this.operand('qubit'));
      } while (scanner.accept(','));
    }
    return [...qubits];
  }

  private operand(noun: Noun): Operand {
    const { scanner, block } = this;
    const { start, token } = scanner;
    if (scanner.kind !== 'name') scanner.expected(`a ${noun}`);
    if (block.qubits) {
      const qubit = block.qubits.get(token) ?? scanner.fail(`${excerpt(token)} is not one of this gate's qubits.`);
      scanner.next();
      return qubit;
    }
    const register = this.registers.get(token) ?? scanner.fail(`The register ${excerpt(token)} is not declared.`);
    if (register.noun !== noun)
      scanner.fail(`${excerpt(token)} holds ${register.noun}s, but a ${noun} is needed here.`);
    scanner.next();
    if (!scanner.accept('[')) return (register.indices ??= registerIndices(register));
    if ((scanner.kind as string) !== 'integer') scanner.expected('a whole number');
    const index = scanner.number();
    scanner.expect(']');
    if (index >= register.size) {
      const holds = `${excerpt(token)} has ${plural(register.size, noun)}, numbered from 0`;
      fail(scanner.since(start), `The index ${index} is out of range: ${holds}.`);
    }
    return register.start + index;
  }

  private single(qubit: number): readonly [number] {
    let list = this.singles.get(qubit);
    if (!list) this.singles.set(qubit, (list = [qubit]));
    return list;
  }

  /** A definition may be of any size until it is called. */
  private grow(size: number, start: number): void {
    const { block } = this;
    block.size += size;
    if (block.size > QASM_LIMITS.instructions && !block.qubits) refuseSize(this.scanner.since(start));
  }
}

/**
 * Reads OpenQASM 2, with the extensions of Qiskit, Cirq and pytket. The file's own gates stay whole, as custom gates,
 * and win over built-in gates of the same name. Every error is a `QError` with a line and a column.
 */
export function parseQasm2(text: string, options: QasmOptions = {}): Circuit {
  return new Reader(mainSource(text, options), options).read();
}

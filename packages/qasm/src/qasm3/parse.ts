import { isQError, QError } from '@q/core';
import type { Circuit, Warning } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { Includes, mainSource } from '../reading/includes.js';
import type { QasmOptions } from '../reading/includes.js';
import { Scanner } from '../reading/scanner.js';
import { locate } from '../reading/source.js';
import type { Span } from '../reading/source.js';
import { Checker } from './check.js';
import type { InputValue } from './interface.js';
import { Program } from './program.js';
import { readStatements } from './syntax/statements.js';
import type { Statement } from './syntax/tree.js';

/** Options of `parseQasm3` and `parseQasm`. */
export interface Qasm3Options extends QasmOptions {
  /** Values for `input` declarations. A `float` or an `angle` that has none becomes a parameter of the circuit. */
  readonly inputs?: Readonly<Record<string, InputValue>>;
  /** The most rounds of a loop that depends on measurements; a shot that needs more fails the run. The default is 1000. */
  readonly maxIterations?: number;
  /** Told, with the place, of what has no effect or may not mean what it seems to, such as an unknown pragma. */
  readonly onWarning?: (warning: Warning) => void;
}

const BUILT_IN_FILES = ['stdgates.inc', 'qelib1.inc', 'braket_gates.inc'];
const MAX_WARNINGS = 50;

/**
 * Reads OpenQASM 3. All that is known before the run is worked out: loops are unrolled and subroutines inlined. What
 * depends on measurements becomes conditions and integer arithmetic in the circuit.
 */
export function parseQasm3(text: string, options: Qasm3Options = {}): Circuit {
  const { inputs = {}, maxIterations = 1000, onWarning } = options;
  checkInteger('maxIterations', maxIterations, 1, Number.MAX_SAFE_INTEGER);
  const source = mainSource(text, options);
  const first = new Scanner(source);
  if (first.kind === 'end') first.fail('The program is empty.');

  const warned = new Set<string>();
  const warn = (span: Span, message: string): void => {
    if (!onWarning || warned.has(message) || warned.size >= MAX_WARNINGS) return;
    warned.add(message);
    onWarning({
      code: 'INPUT_IGNORED',
      message: new QError('PARSE_ERROR', message, { location: locate(span) }).message,
    });
  };
  const program = new Program({ inputs, maxIterations, warn });
  const checker = new Checker((name) => program.gates.has(name));
  const includes = new Includes(source, options.include);
  // A fault in the text outranks one that only running it shows, so checking goes on after the first of those.
  let failure: QError | undefined;
  const visit = (statement: Statement): void => {
    checker.statement(statement);
    if (statement.kind === 'include') {
      if (!BUILT_IN_FILES.includes(statement.file))
        includes.open(statement.file, statement, (file) => readStatements(file, visit));
      return;
    }
    try {
      if (!failure) program.run(statement);
    } catch (error) {
      if (!isQError(error) || error.code === 'LIMIT_EXCEEDED') throw error;
      failure = error;
    }
  };
  readStatements(source, visit);
  if (failure) throw failure;
  return program.circuit();
}

/** Throws if the text breaks the grammar of OpenQASM 3. Names, types and includes are not looked at. */
export function checkQasm3Syntax(text: string, options: Pick<QasmOptions, 'file'> = {}): void {
  readStatements(mainSource(text, options), () => {});
}

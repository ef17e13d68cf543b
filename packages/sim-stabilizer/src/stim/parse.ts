import { QError } from '@q/core';
import { checkOperation, checkRepeat, resultCount } from './check.js';
import type { StimCircuit, StimInstruction, StimTarget } from './circuit.js';
import { TAG_ESCAPES } from './format.js';
import { INSTRUCTIONS } from './instruction-set.js';

/** Options of `parseStim`. */
export interface ParseStimOptions {
  /** The name that errors give for the text. */
  readonly file?: string | undefined;
  /** The results that earlier circuits recorded, which `rec[…]` may look back at. By default 0. */
  readonly priorResults?: number;
}

const BETWEEN_LINES = /(?:\s|#[^\r\n]*){1,1000}/y;
const SPACES = /[^\S\r\n]*/y;
const NAME = /[a-z]\w*/iy;
const TAG = /\[([^\]\r\n]*)\]/y;
const ARGUMENTS = /\(([^)\r\n]*)\)/y;
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const TARGET = /(?:(!)?([xyzXYZ])?(\d+)|rec\[-(\d+)\]|sweep\[(\d+)\])(?![^\s*#{])|\*/y;
const REPEAT_COUNT = /[^\S\r\n]+(\d+)[^\S\r\n]*\{/y;
const LINE_END = /[\r\n#]|$/y;
const WORD = /\S{0,40}/y;

class Parser {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly file: string | undefined,
    private recorded: number,
  ) {}

  /** Reads up to the end of the text or, inside the block opened at `opened`, up to its brace. */
  block(depth: number, opened?: number): StimInstruction[] {
    const instructions: StimInstruction[] = [];
    for (;;) {
      while (this.take(BETWEEN_LINES));
      if (this.at === this.text.length) {
        return opened === undefined ? instructions : this.fail('This REPEAT block has no closing }.', opened);
      }
      if (this.text[this.at] === '}') {
        if (opened === undefined) this.fail('This } closes no REPEAT block.');
        this.at++;
        return instructions;
      }
      instructions.push(this.instruction(depth));
    }
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  private wordAt(at: number): string {
    WORD.lastIndex = at;
    return WORD.exec(this.text)![0];
  }

  private fail(message: string, at = this.at): never {
    const lines = this.text.slice(0, at).split(/\r\n|\r|\n/);
    const location = { file: this.file, line: lines.length, column: lines.at(-1)!.length + 1, text: this.wordAt(at) };
    throw new QError('PARSE_ERROR', message, { location });
  }

  private instruction(depth: number): StimInstruction {
    const start = this.at;
    const name = this.take(NAME)?.[0].toUpperCase();
    const info = INSTRUCTIONS.get(name ?? '');
    if (!info && name !== 'REPEAT') {
      this.fail(
        `${JSON.stringify(name?.slice(0, 40) ?? this.wordAt(start))} is not an instruction of Stim's circuit format.`,
        start,
      );
    }
    const tag = this.tag();
    if (!info) return { name: 'REPEAT', ...tag, ...this.repeat(start, depth) };
    const args = this.args();
    const places: number[] = [];
    const operation = { name: info.name, ...tag, args, targets: this.targets(places) };
    checkOperation(operation, info, this.recorded, (message, target) =>
      this.fail(message, places[target ?? -1] ?? start),
    );
    this.recorded += resultCount(operation, info);
    return operation;
  }

  private repeat(start: number, depth: number): { count: number; body: StimInstruction[] } {
    const count = Number((this.take(REPEAT_COUNT) ?? this.fail('Expected a count and a brace, as in REPEAT 10 {.'))[1]);
    checkRepeat(count, depth, (message) => this.fail(message, start));
    const before = this.recorded;
    const body = this.block(depth + 1, start);
    if (Number.isFinite(before)) this.recorded = before + count * (this.recorded - before);
    return { count, body };
  }

  private tag(): { tag?: string } {
    const start = this.at;
    if (this.text[start] !== '[') return {};
    const escaped = (this.take(TAG) ?? this.fail('This tag has no closing ].'))[1]!;
    const tag = escaped.replace(
      /\\(.?)/g,
      (escape, letter: string) =>
        Object.keys(TAG_ESCAPES).find((character) => TAG_ESCAPES[character] === letter) ??
        this.fail(`A tag cannot hold ${escape}. Write \\B for a backslash, \\C for ], \\r or \\n.`, start),
    );
    return tag ? { tag } : {};
  }

  private args(): number[] {
    const start = this.at;
    if (this.text[start] !== '(') return [];
    const list = (this.take(ARGUMENTS) ?? this.fail('This ( has no closing ).'))[1]!;
    if (list.trim() === '') return [];
    return list.split(',').map((part) => {
      if (!NUMBER.test(part.trim()))
        this.fail(`${JSON.stringify(part.trim().slice(0, 40))} is not a number.`, start + 1);
      return Number(part);
    });
  }

  /** Notes in `places` where each target starts. */
  private targets(places: number[]): StimTarget[] {
    const targets: StimTarget[] = [];
    for (;;) {
      this.take(SPACES);
      const start = this.at;
      const match = this.take(TARGET);
      if (!match) {
        if (!this.take(LINE_END))
          this.fail(
            `${JSON.stringify(this.wordAt(start))} is not a target. Targets look like 5, !5, X5, rec[-1] and sweep[0].`,
          );
        this.at = start;
        return targets;
      }
      places.push(start);
      targets.push(targetFrom(match));
    }
  }
}

function targetFrom([, inverted, letter, qubit, lookback, sweep]: RegExpExecArray): StimTarget {
  if (lookback) return { kind: 'record', lookback: Number(lookback) };
  if (sweep) return { kind: 'sweep', index: Number(sweep) };
  if (!qubit) return { kind: 'combiner' };
  const target = letter
    ? ({ kind: 'pauli', pauli: letter.toUpperCase() as 'X' | 'Y' | 'Z', qubit: Number(qubit) } as const)
    : ({ kind: 'qubit', qubit: Number(qubit) } as const);
  return inverted ? { ...target, inverted: true } : target;
}

/** Reads the text of a `.stim` file. An error gives its line and column. */
export function parseStim(text: string, { file, priorResults = 0 }: ParseStimOptions = {}): StimCircuit {
  return { instructions: new Parser(text.replace(/^\uFEFF/, ''), file, priorResults).block(0) };
}

/** Parses a circuit that was given as text. */
export function asStimCircuit(circuit: StimCircuit | string, options?: ParseStimOptions): StimCircuit {
  if (typeof circuit === 'string') return parseStim(circuit, options);
  if (!Array.isArray(circuit?.instructions) || 'numClbits' in circuit) {
    throw new QError(
      'INVALID_ARGUMENT',
      "Expected Stim's text or a parsed Stim circuit. toStim() converts a Q circuit.",
    );
  }
  return circuit;
}

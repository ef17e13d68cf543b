/** The codes that blame the caller's input or request; the command line exits with 2 for them. */
const INPUT_CODES = [
  'INVALID_ARGUMENT',
  'INVALID_CIRCUIT',
  'INVALID_OBSERVABLE',
  'INVALID_FILE',
  'INVALID_STACK',
  'PARSE_ERROR',
  'UNBOUND_PARAMETER',
  'UNSUPPORTED',
  'UNKNOWN_BACKEND',
  'LIMIT_EXCEEDED',
  'STATE_TOO_LARGE',
  'TOO_FEW_SHOTS',
  'TOO_EXPENSIVE',
  'INFEASIBLE',
  'BUDGET_EXCEEDED',
  'NOT_FOUND',
  'UNAUTHORIZED',
] as const;

/** Why something failed. Programs may rely on these; messages can change. */
export type QErrorCode =
  | (typeof INPUT_CODES)[number]
  | 'ABORTED'
  | 'BACKEND_FAILED'
  | 'NOT_CONVERGED'
  | 'INTERNAL'
  | 'UNAVAILABLE'
  | 'REJECTED'
  | 'SESSION_EXPIRED'
  | 'TIMEOUT'
  | 'JOB_FAILED'
  | 'JOB_CANCELLED'
  | 'OUTCOME_UNKNOWN'
  | 'STORE_FAILED';

/** A place in a user's text. Lines and columns count from 1. */
export interface SourceLocation {
  readonly file?: string;
  readonly line: number;
  readonly column: number;
  /** The offending text. */
  readonly text?: string;
}

/** What a `QError` holds besides its code and message. */
export interface QErrorOptions {
  /** It is put before the message as `file:line:column:`. */
  readonly location?: SourceLocation;
  /** The figures in the message, for programs. */
  readonly details?: Readonly<Record<string, unknown>>;
  readonly cause?: unknown;
}

const BRAND = /* @__PURE__ */ Symbol.for('q.error');

/** The SDK's one error class. Its message gives the cause and, where there is one, the remedy. */
export class QError extends Error {
  override readonly name = 'QError';
  readonly code: QErrorCode;
  readonly location: SourceLocation | undefined;
  readonly details: Readonly<Record<string, unknown>>;

  constructor(code: QErrorCode, message: string, { location, details = {}, cause }: QErrorOptions = {}) {
    super(location ? `${place(location)}: ${message}` : message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.location = location;
    this.details = details;
    Object.defineProperty(this, BRAND, { value: true });
  }
}

function place({ file, line, column }: SourceLocation): string {
  return file === undefined ? `line ${line}, column ${column}` : `${file}:${line}:${column}`;
}

/** Unlike `instanceof`, this also recognises an error from another installed copy of the SDK. */
export function isQError(error: unknown, code?: QErrorCode): error is QError {
  return error instanceof Error && BRAND in error && (code === undefined || (error as unknown as QError).code === code);
}

/** Whether the caller must change the input or the request: trying again would fail the same way. */
export function isInputError(error: unknown): boolean {
  return isQError(error) && (INPUT_CODES as readonly string[]).includes(error.code);
}

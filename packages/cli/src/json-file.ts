import { isQError, QError } from '@q/core';

/** A complaint about a file's contents, with the file's name before it. */
export function blameFile(name: string, cause: unknown): unknown {
  return isQError(cause) ? new QError(cause.code, `${name}: ${cause.message}`, { cause }) : cause;
}

/** Parses a file's JSON and reads it, and names the file in any complaint. */
export function fromJsonFile<Result>(name: string, text: string, read: (json: unknown) => Result): Result {
  try {
    return read(JSON.parse(text));
  } catch (cause) {
    if (cause instanceof SyntaxError)
      throw new QError('PARSE_ERROR', `${name} is not valid JSON: ${cause.message}`, { cause });
    throw blameFile(name, cause);
  }
}

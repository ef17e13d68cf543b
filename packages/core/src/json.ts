import { QError } from './error.js';

/** Anything that survives `JSON.stringify` unchanged. */
export type JsonValue = null | boolean | number | string | readonly JsonValue[] | { readonly [key: string]: JsonValue };

/** Every saved document opens with what it is and which version of that format it follows. */
export interface SavedDocument {
  readonly format: string;
  readonly version: number;
  readonly [key: string]: JsonValue;
}

/**
 * Reads JSON text, or an already parsed value, as a document of `format`, and refuses one newer than `version`.
 * The caller checks the other fields.
 */
export function openDocument(input: unknown, format: string, version: number): SavedDocument {
  const document = (typeof input === 'string' ? parseJson(input, format) : input) as Partial<SavedDocument> | null;
  if (document?.format !== format) {
    const found = typeof document?.format === 'string' ? `is "${document.format}"` : 'is missing';
    throw new QError('INVALID_FILE', `This is not a ${format} document: its "format" ${found}.`);
  }
  if (!Number.isInteger(document.version) || document.version! < 1) {
    throw new QError('INVALID_FILE', `This ${format} document has no valid "version".`);
  }
  if (document.version! > version) {
    throw new QError(
      'UNSUPPORTED',
      `This ${format} document has version ${document.version}, and this release reads up to ${version}. Upgrade Q.`,
    );
  }
  return document as SavedDocument;
}

function parseJson(text: string, format: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (cause) {
    throw new QError('PARSE_ERROR', `This ${format} document is not valid JSON: ${(cause as Error).message}`, {
      cause,
    });
  }
}

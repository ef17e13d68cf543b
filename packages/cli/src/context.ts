import type { Readable, Writable } from 'node:stream';

/** All that a command may know of the process around it. Tests pass their own. */
export interface Context {
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly stdin: Readable;
  readonly stdout: Writable & { readonly isTTY?: boolean; readonly columns?: number };
  readonly stderr: Writable & { readonly isTTY?: boolean };
  /** Fires on Ctrl-C, once that is held. */
  readonly signal: AbortSignal;
  /** Says that something could now be lost. Until then Ctrl-C ends the process at once, even in the midst of a long step. */
  readonly holdInterrupt: () => void;
}

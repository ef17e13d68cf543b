import { mkdir, open, readdir, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { isQError, QError } from '@q/core';
import { checkInteger, openDocument } from '@q/core/internal';
import { digestOf } from './checkpoint.js';
import type { Checkpoint, Checkpoints } from './checkpoint.js';

/** A checkpoint's file. */
export interface CheckpointFile {
  readonly path: string;
  readonly run: string;
  readonly step: number;
}

/** A missing file or folder is `NOT_FOUND`, and a damaged file `INVALID_FILE`. */
export interface CheckpointFolder extends Checkpoints {
  /** The files of one run or of all, by run and then by step. */
  list(run?: string): Promise<CheckpointFile[]>;
  latest(run?: string): Promise<CheckpointFile | undefined>;
  /** Reads a file, and checks its sum. */
  inspect(path: string): Promise<Checkpoint & { readonly savedAt: string }>;
  /** Deletes all but the latest `keep` of each run, and returns what it deleted. */
  prune(keep: number, run?: string): Promise<CheckpointFile[]>;
}

const FORMAT = 'q.checkpoint';

function failure(action: string, path: string, cause: unknown): QError {
  const { code, message } = cause as NodeJS.ErrnoException;
  if (code === 'ENOENT') return new QError('NOT_FOUND', `There are no checkpoints at ${path}.`, { cause });
  return new QError('STORE_FAILED', `Cannot ${action} checkpoints at ${path}: ${message}`, { cause });
}

async function inspect(path: string): ReturnType<CheckpointFolder['inspect']> {
  const text = await readFile(path, 'utf8').catch((error: unknown) => Promise.reject(failure('read', path, error)));
  try {
    const { checkpoint, sha256, savedAt } = openDocument(text, FORMAT, 1);
    if (sha256 === digestOf(checkpoint ?? null))
      return { ...(checkpoint as unknown as Checkpoint), savedAt: String(savedAt) };
  } catch (error) {
    if (isQError(error, 'UNSUPPORTED')) throw error;
  }
  throw new QError('INVALID_FILE', `The checkpoint ${path} is damaged. Delete it to go on from the one before.`);
}

/** Checkpoints as files, each written whole or not at all. It saves every `interval` (1) steps, and keeps `keep` (3) for each run. */
export function checkpointFolder(
  folder: string,
  { interval = 1, keep = 3 }: { readonly interval?: number; readonly keep?: number } = {},
): CheckpointFolder {
  checkInteger('interval', interval, 1);
  checkInteger('keep', keep, 1);

  async function list(wanted?: string): Promise<CheckpointFile[]> {
    const names = await readdir(folder).catch((error: unknown) => Promise.reject(failure('list', folder, error)));
    return names.sort().flatMap((name) => {
      const [, run, step] = /^([\da-f]{16})-(\d{9})\.json$/.exec(name) ?? [];
      return run && run === (wanted ?? run) ? [{ path: join(folder, name), run, step: Number(step) }] : [];
    });
  }

  async function latest(run?: string): Promise<CheckpointFile | undefined> {
    return (await list(run)).sort((a, b) => a.step - b.step).at(-1);
  }

  async function prune(count: number, run?: string): Promise<CheckpointFile[]> {
    checkInteger('keep', count, 0);
    const files = await list(run);
    const old = files.filter((file, i) => files[i + count]?.run === file.run);
    for (const { path } of old) await rm(path, { force: true });
    return old;
  }

  return {
    ...{ interval, list, latest, inspect, prune },
    async load(run) {
      const file = await latest(run).catch((error: unknown) =>
        isQError(error, 'NOT_FOUND') ? undefined : Promise.reject(error),
      );
      return file && inspect(file.path);
    },
    async save(checkpoint) {
      const { run, step } = checkpoint;
      const document = {
        format: FORMAT,
        version: 1,
        savedAt: new Date().toISOString(),
        sha256: digestOf(checkpoint),
        checkpoint,
      };
      const draft = join(folder, `${run}-${process.pid}.tmp`);
      try {
        await mkdir(folder, { recursive: true });
        const file = await open(draft, 'w');
        await file
          .writeFile(JSON.stringify(document))
          .then(() => file.sync())
          .finally(() => file.close());
        await rename(draft, join(folder, `${run}-${String(step).padStart(9, '0')}.json`));
      } catch (error) {
        throw failure('write', folder, error);
      }
      await prune(keep, run);
    },
  };
}

import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createBudget } from '@q/runtime';
import { fileLog } from '@q/runtime/node';
import type { RemoteOptions } from '@q/sdk';
import { sqliteStore } from '@q/store-sqlite';
import type { SqliteStore } from '@q/store-sqlite';
import type { Context } from './context.js';
import type { RemoteFlags } from './remote-flags.js';

/** Looks beside the command line itself, and then in the project that it is run from. */
async function importProvider(specifier: string, { cwd }: Context): Promise<unknown> {
  try {
    return await import(specifier);
  } catch (error) {
    if (!String((error as Error).message).includes(specifier)) throw error;
    return import(pathToFileURL(createRequire(join(cwd, 'package.json')).resolve(specifier)).href);
  }
}

/** Runs `work` with the job store in `Q_HOME` open, and the options that the flags ask for. */
export async function withRemote<Result>(
  flags: RemoteFlags,
  context: Context,
  work: (remote: RemoteOptions & { readonly store: SqliteStore }) => Promise<Result>,
): Promise<Result> {
  const { cwd, env } = context;
  const { deviceOption, cache, budgetShots, budgetCost, timeout, maxRestarts, restartPause, session } = flags;
  context.holdInterrupt();
  const log = flags.log === undefined ? undefined : fileLog(resolve(cwd, flags.log));
  const store = sqliteStore(resolve(cwd, env.Q_HOME || join(homedir(), '.q'), 'jobs.sqlite'));
  try {
    return await work({
      ...{ env, store, log, cache, timeout, maxRestarts, restartPause, session, options: deviceOption },
      // The names and options are all that `q jobs` needs to reach the device again.
      metadata: { deviceOptions: deviceOption ?? {} },
      budget: createBudget({ maxShots: budgetShots, maxCost: budgetCost }),
      importProvider: (specifier) => importProvider(specifier, context),
    });
  } finally {
    store.close();
  }
}

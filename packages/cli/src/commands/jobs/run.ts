import { QError } from '@q/core';
import type { JsonValue } from '@q/core';
import { plural } from '@q/core/internal';
import { createTaskManager } from '@q/runtime';
import type { StoredTask, TaskManager, TaskStatus } from '@q/runtime';
import { deviceByName } from '@q/sdk';
import { histogramText } from '@q/viz';
import type { Context } from '../../context.js';
import { toNumber } from '../../flags.js';
import { formatEstimate, printJson, printLines, printWarnings, table } from '../../output.js';
import { withProgress } from '../../progress.js';
import type { RemoteFlags } from '../../remote-flags.js';
import { withRemote } from '../../remote.js';

export interface JobsFlags extends RemoteFlags {
  readonly json?: boolean;
  readonly status?: TaskStatus;
  readonly backend?: string;
  readonly limit?: number;
  readonly cursor?: string;
  readonly refresh?: boolean;
  readonly raw?: boolean;
  readonly unknown?: boolean;
  readonly force?: boolean;
}

type Action = (
  manager: TaskManager,
  operands: readonly [string, ...string[]],
  flags: JobsFlags,
  context: Context,
) => Promise<{ document: unknown; lines: readonly string[] }>;

function taskRow({ id, status, backend, circuits, states, shards, createdAt }: StoredTask): string[] {
  return [id, status, backend, plural(circuits, 'circuit'), `${states.done ?? 0}/${shards} jobs done`, createdAt];
}

const summary = (task: StoredTask): Awaited<ReturnType<Action>> => ({ document: task, lines: table([taskRow(task)]) });

const ACTIONS = {
  async list(manager, _, { status, backend, limit, cursor }) {
    const page = await manager.list({ status, backend, limit, cursor });
    const lines = page.tasks.length > 0 ? table(page.tasks.map(taskRow)) : ['There are no such tasks.'];
    return { document: page, lines: page.next ? [...lines, `For more, add --cursor ${page.next}`] : lines };
  },
  async show(manager, [id], { refresh, raw }, { signal }) {
    const task = await (refresh ? manager.poll(id, { signal }) : manager.query(id));
    const shards = await manager.shards(id);
    const replies = raw ? await manager.rawReplies(id) : [];
    const rows = shards.map(({ index, state, jobId, key, reason = '' }) => [
      `shard ${index}`,
      state,
      jobId ?? `key ${key}`,
      reason,
    ]);
    const lines = [...summary(task).lines, '', ...table(rows), ...replies.map((reply) => JSON.stringify(reply))];
    return { document: { ...task, shards, ...(raw && { raw: replies }) }, lines };
  },
  async wait(manager, [id], { timeout }, context) {
    const results = await withProgress(context, (run) => manager.wait(id, { ...run, timeout }));
    printWarnings(
      context,
      results.flatMap(({ warnings }) => warnings),
    );
    const lines = results.flatMap((result, i) => [
      `Circuit ${i}`,
      ...('counts' in result ? [histogramText(result.counts)] : result.estimates.map(formatEstimate)),
    ]);
    return { document: { id, results }, lines };
  },
  cancel: async (manager, [id], _, { signal }) => summary(await manager.cancel(id, { signal })),
  retry: async (manager, [id], { unknown }) => summary(await manager.retry(id, { unknown })),
  attach: async (manager, [id, shard = '', jobId = '']) => summary(await manager.attach(id, toNumber(shard), jobId)),
  async clear(manager, [id], { status, backend, force }) {
    if (id !== undefined && (status ?? backend))
      throw new QError('INVALID_ARGUMENT', 'Give an id or filters, not both.');
    const cleared = await manager.clear({ id, status, backend, force });
    return { document: { cleared }, lines: [`Cleared ${plural(cleared, 'task')}.`] };
  },
} satisfies Record<string, Action>;

export type JobsAction = keyof typeof ACTIONS;

export function runJobs(
  name: JobsAction,
  operands: readonly string[],
  flags: JobsFlags,
  context: Context,
): Promise<void> {
  return withRemote(flags, context, async (remote) => {
    const manager = createTaskManager({
      ...remote,
      devices: ({ backend, metadata }) => {
        const { deviceOptions: options } = (metadata ?? {}) as { deviceOptions?: Record<string, JsonValue> };
        return deviceByName(backend, { ...remote, options });
      },
    });
    const { document, lines } = await ACTIONS[name](manager, operands as [string], flags, context);
    if (flags.json) printJson(context, document);
    else printLines(context, lines);
  });
}

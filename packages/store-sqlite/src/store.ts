import { resolve } from 'node:path';
import { QError } from '@q/core';
import type { JsonValue, Store, StoreChange, StoredRecord } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { checkIntact, openDatabase, storeError, transaction } from './open.js';
import { MIGRATIONS } from './schema.js';

/** A store in an open SQLite file. */
export interface SqliteStore extends Store {
  /** Later calls are refused. A process may also just exit: every write is already on disk. */
  close(): void;
}

type Tag = readonly [name: string, value: string];
type Row = [id: number, key: string, revision: number, value: string];

const MAX_TAGS = 4;

function sortedTags(tags: StoreChange['tags'] = {}): Tag[] {
  const sorted = Object.entries(tags).sort(([a], [b]) => (a < b ? -1 : 1));
  if (sorted.length > MAX_TAGS) throw new QError('LIMIT_EXCEEDED', `A record has at most ${MAX_TAGS} tags.`);
  return sorted;
}

const queryText = (collection: string, tags: readonly Tag[]): string => JSON.stringify([collection, ...tags.flat()]);

/** The queries that a record answers: one for each subset of its tags. */
function queriesFor({ collection, tags }: StoreChange): string[] {
  const subsets = sortedTags(tags).reduce<Tag[][]>((sets, tag) => [...sets, ...sets.map((set) => [...set, tag])], [[]]);
  return subsets.map((subset) => queryText(collection, subset));
}

function toRecord([, key, revision, value]: Row): StoredRecord {
  return { key, revision, value: JSON.parse(value) as JsonValue };
}

/**
 * A store in one SQLite file, which is created if need be, for its owner's eyes only. Any number of processes on one
 * machine may share it. A damaged or newer file is refused with `STORE_FAILED`, and left as it is.
 */
export function sqliteStore(file: string): SqliteStore {
  // An absolute path cannot be taken for the address of a remote database.
  const path = resolve(file);
  const database = openDatabase(path, MIGRATIONS);
  const statements = new Map<string, ReturnType<typeof database.prepare>>();
  const statement = (sql: string): ReturnType<typeof database.prepare> =>
    statements.get(sql) ?? statements.set(sql, database.prepare(sql)).get(sql)!;
  const select = (sql: string, ...values: unknown[]): Row[] => statement(sql).raw().all(values) as Row[];
  const run = (sql: string, ...values: unknown[]): number => Number(statement(sql).run(values).lastInsertRowid);
  let [isOpen, isChecked] = [true, false];

  async function guarded<Result>(work: () => Result): Promise<Result> {
    try {
      if (!isOpen) throw new Error('it has been closed');
      return work();
    } catch (error) {
      throw storeError(path, error);
    }
  }

  function apply(change: StoreChange): boolean {
    const { collection, key, value } = change;
    const [row] = select('SELECT id, key, revision FROM records WHERE collection = ? AND key = ?', collection, key);
    if (change.revision !== undefined && change.revision !== (row?.[2] ?? 0)) return false;
    if (row) run('DELETE FROM listings WHERE id = ?', row[0]);
    if (value === undefined) {
      if (row) run('DELETE FROM records WHERE id = ?', row[0]);
      return true;
    }
    const text = JSON.stringify(value);
    if (row) run('UPDATE records SET revision = revision + 1, value = ? WHERE id = ?', text, row[0]);
    const id = row?.[0] ?? run('INSERT INTO records VALUES (NULL, ?, ?, 1, ?)', collection, key, text);
    for (const query of queriesFor(change)) run('INSERT INTO listings VALUES (?, ?)', query, id);
    return true;
  }

  return {
    get: (collection, key) =>
      guarded(() => {
        const [row] = select(
          'SELECT id, key, revision, value FROM records WHERE collection = ? AND key = ?',
          collection,
          key,
        );
        return row && toRecord(row);
      }),
    write: (changes) =>
      guarded(() => {
        if (!isChecked) checkIntact(database);
        isChecked = true;
        return transaction(database, () => changes.every(apply));
      }),
    list: (collection, { tags, limit = 50, cursor } = {}) =>
      guarded(() => {
        checkInteger('limit', limit, 1);
        const before = Number(cursor ?? Number.MAX_SAFE_INTEGER);
        checkInteger('cursor', before, 1);
        const sql = `SELECT id, key, revision, value FROM listings JOIN records USING (id)
                     WHERE query = ? AND listings.id < ? ORDER BY listings.id DESC LIMIT ?`;
        const rows = select(sql, queryText(collection, sortedTags(tags)), BigInt(before), BigInt(limit) + 1n);
        const page = rows.slice(0, limit);
        return { records: page.map(toRecord), ...(rows.length > limit && { next: String(page.at(-1)![0]) }) };
      }),
    close() {
      if (isOpen) database.close();
      isOpen = false;
    },
  };
}

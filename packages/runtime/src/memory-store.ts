import type { JsonValue, Store, StoreChange, StoredRecord } from '@q/core';
import { checkInteger } from '@q/core/internal';

interface Entry {
  readonly order: number;
  readonly revision: number;
  readonly text: string;
  readonly tags: StoreChange['tags'];
}

const toRecord = (key: string, { revision, text }: Entry): StoredRecord => ({
  key,
  revision,
  value: JSON.parse(text) as JsonValue,
});

/** A store that lasts as long as the process. For jobs that must survive a crash, use `@q/store-sqlite`. */
export function memoryStore(): Store {
  const collections = new Map<string, Map<string, Entry>>();
  const entries = (name: string): Map<string, Entry> =>
    collections.get(name) ?? collections.set(name, new Map()).get(name)!;
  let created = 0;
  return {
    async get(collection, key) {
      const entry = entries(collection).get(key);
      return entry && toRecord(key, entry);
    },
    async write(changes) {
      const current = ({ collection, key }: StoreChange): Entry | undefined => entries(collection).get(key);
      if (
        changes.some((change) => change.revision !== undefined && change.revision !== (current(change)?.revision ?? 0))
      ) {
        return false;
      }
      const texts = changes.map(({ value }) => (value === undefined ? undefined : JSON.stringify(value)));
      changes.forEach((change, i) => {
        const { order = ++created, revision = 0 } = current(change) ?? {};
        const text = texts[i];
        if (text === undefined) entries(change.collection).delete(change.key);
        else entries(change.collection).set(change.key, { order, revision: revision + 1, text, tags: change.tags });
      });
      return true;
    },
    async list(collection, { tags = {}, limit = 50, cursor } = {}) {
      checkInteger('limit', limit, 1);
      const matches = ({ order, tags: own }: Entry): boolean =>
        order < Number(cursor ?? Infinity) && Object.entries(tags).every(([name, value]) => own?.[name] === value);
      const found = [...entries(collection)].filter(([, entry]) => matches(entry)).reverse();
      const page = found.slice(0, limit);
      return {
        records: page.map(([key, entry]) => toRecord(key, entry)),
        ...(found.length > limit && { next: String(page.at(-1)![1].order) }),
      };
    },
  };
}

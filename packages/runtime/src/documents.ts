import type { JsonValue, Store, StoreChange, StoredRecord } from '@q/core';
import { openDocument } from '@q/core/internal';

const VERSION = 1;

export interface Revised<Value> {
  readonly value: Value;
  readonly revision: number;
}

/** One collection of a store. Each record is `{ format: 'q.<name>', version, data }`. */
export class Documents<Value> {
  constructor(
    private readonly store: Store,
    readonly name: string,
  ) {}

  open({ value, revision }: StoredRecord): Revised<Value> {
    return { value: openDocument(value, `q.${this.name}`, VERSION).data as Value, revision };
  }

  async get(key: string): Promise<Revised<Value> | undefined> {
    const record = await this.store.get(this.name, key);
    return record && this.open(record);
  }

  /** The change that saves `data`, if the record is at `revision`. */
  put(key: string, data: Value, revision?: number): StoreChange {
    return {
      collection: this.name,
      key,
      revision,
      value: { format: `q.${this.name}`, version: VERSION, data: data as JsonValue },
    };
  }

  remove(key: string, revision?: number): StoreChange {
    return { collection: this.name, key, revision };
  }
}

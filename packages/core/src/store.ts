import type { JsonValue } from './json.js';

/** Durable records in named collections, which several processes may share. */
export interface Store {
  get(collection: string, key: string): Promise<StoredRecord | undefined>;
  /**
   * Makes all the changes or none, and says which. It makes none if any record's revision is not the expected one:
   * this is how two processes agree on which of them submits a job.
   */
  write(changes: readonly StoreChange[]): Promise<boolean>;
  /** The most recently created come first. */
  list(collection: string, query?: StoreQuery): Promise<StorePage>;
}

/** A record as a `Store` returns it. */
export interface StoredRecord {
  readonly key: string;
  /** 1 when it is created, and one more after each change. */
  readonly revision: number;
  readonly value: JsonValue;
}

/** One change in a `Store.write`. */
export interface StoreChange {
  readonly collection: string;
  readonly key: string;
  /** The revision that the record must have now, 0 if it must not exist. If absent, any will do. */
  readonly revision?: number;
  /** If absent, the record is deleted. */
  readonly value?: JsonValue;
  /** What `list` can filter by: at most four. */
  readonly tags?: Readonly<Record<string, string>>;
}

/** Which records `Store.list` returns. */
export interface StoreQuery {
  readonly tags?: Readonly<Record<string, string>>;
  /** By default 50. */
  readonly limit?: number;
  /** The `next` of the page before. */
  readonly cursor?: string;
}

/** Some records, and the cursor for those that follow. */
export interface StorePage {
  readonly records: readonly StoredRecord[];
  readonly next?: string;
}

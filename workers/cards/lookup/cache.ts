import { LRUCache } from "lru-cache";
import type { CardUid } from "../../../schema/values/card-uid.ts";

const MAX_CARDS = 20_000;
const MAX_BYTES = 24 * 1024 * 1024;
/** The age at which a card in use is read again, behind the reply. */
const REFRESH_MS = 4000;
/** The age at which an edit made by another isolate must show. */
const EXPIRY_MS = 5000;
/** How long a lookup waits for the database when it has an older answer to give. */
const PATIENCE_MS = 500;
/** How long that older answer is then given without asking. */
const RETRY_MS = 2000;

interface Entry<Value> {
  value: Value;
  refreshAt: number;
  expiresAt: number;
}

/** The part of a request that the cache borrows, since it may keep no I/O of its own. */
interface Source<Value> {
  read(): Promise<Value | undefined>;
  defer(work: Promise<unknown>): void;
}

/**
 * Known cards only. An unknown one is asked for every time, so it plays the moment it is mapped,
 * an outage never looks like one, and a flood of them evicts nothing.
 */
export class LookupCache<Value extends { size: number; bypassesCache?: boolean }> {
  readonly #entries = new LRUCache<CardUid, Entry<Value>>({
    max: MAX_CARDS,
    maxSize: MAX_BYTES,
    sizeCalculation: ({ value }) => value.size,
  });
  #edits = 0;

  fresh(uid: CardUid): Value | undefined {
    const entry = this.#entries.get(uid);
    return entry && Date.now() < entry.refreshAt ? entry.value : undefined;
  }

  /** For a card that is not `fresh`. Fails only if the read does and nothing is cached. */
  async load(uid: CardUid, source: Source<Value>): Promise<Value | undefined> {
    const entry = this.#entries.get(uid);
    const reading = this.#read(uid, source);
    if (entry === undefined) {
      return reading;
    }
    source.defer(reading);
    if (Date.now() < entry.expiresAt) {
      entry.refreshAt = entry.expiresAt;
      return entry.value;
    }
    try {
      return await within(PATIENCE_MS, reading);
    } catch {
      entry.refreshAt = Date.now() + RETRY_MS;
      return entry.value;
    }
  }

  forget(isAffected: (uid: CardUid) => boolean): void {
    this.#edits++;
    for (const uid of [...this.#entries.keys()].filter(isAffected)) {
      this.#entries.delete(uid);
    }
  }

  async #read(uid: CardUid, source: Source<Value>): Promise<Value | undefined> {
    const edits = this.#edits;
    const askedAt = Date.now();
    const value = await source.read();
    if (value === undefined || value.bypassesCache) {
      this.#entries.delete(uid);
    } else if (edits === this.#edits) {
      // A read that an edit overtook may hold what the edit replaced, so it is not kept.
      const times = { refreshAt: askedAt + REFRESH_MS, expiresAt: askedAt + EXPIRY_MS };
      this.#entries.set(uid, { value, ...times });
    }
    return value;
  }
}

function within<Value>(milliseconds: number, work: Promise<Value>): Promise<Value> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error("Too slow")), milliseconds);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

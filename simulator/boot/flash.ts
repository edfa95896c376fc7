import { randomBytes, randomUUID } from "node:crypto";
import * as z from "zod";
import { Mac } from "../../schema/values/mac.ts";
import type { Dialect } from "../dialects.ts";
import { ToyError } from "../toy-error.ts";

const MAX_KEY_LENGTH = 15;

type StoredSettings = Record<string, string | number>;

/** What a toy keeps while it is switched off. */
export interface Flash {
  readonly mac: Mac;
  readonly clientId: string;
  readonly board: string;
  version: string;
  readonly mqtt: StoredSettings;
  readonly websocket: StoredSettings;
}

/** Who a software toy says it is; each part has a default. */
export interface Identity {
  /** Random by default, and locally administered, so that it is no real toy's. */
  mac?: string;
  clientId?: string;
  board?: string;
  version?: string;
}

export function factoryFlash(dialect: Dialect, identity: Identity): Flash {
  return {
    mac: Mac.parse(identity.mac ?? `02${randomBytes(5).toString("hex")}`),
    clientId: identity.clientId ?? randomUUID(),
    board: identity.board ?? dialect.board,
    version: identity.version ?? dialect.version,
    mqtt: {},
    websocket: {},
  };
}

/** Strings and numbers are kept, and outlive a later reply that leaves them out. */
export function storeSettings(stored: StoredSettings, received: object = {}): void {
  for (const [key, value] of Object.entries(received)) {
    const kept = z.union([z.string(), z.number()]).safeParse(value);
    if (!kept.success) {
      continue;
    }
    if (key.length > MAX_KEY_LENGTH) {
      throw new ToyError(`The toy crashed: the key "${key}" is over ${MAX_KEY_LENGTH} characters.`);
    }
    stored[key] = kept.data;
  }
}

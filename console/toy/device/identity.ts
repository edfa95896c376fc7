import * as z from "zod";
import { readJson } from "../../../simulator/firmware/messages.ts";

const STORAGE_KEY = "cheeko.toy";

/** What makes this browser the same toy on each visit. */
const Identity = z.object({
  mac: z.string().regex(/^02(:[0-9A-F]{2}){5}$/),
  clientId: z.string().regex(/^[0-9A-F]{32}$/),
  /** This browser's own, so that mapping it leaves every other visitor's card blank. */
  blankUid: z.string().regex(/^04[0-9A-F]{12}$/),
});
export type Identity = z.infer<typeof Identity>;

/** `crypto.randomUUID` is missing from a page that is not secure. */
function randomBytes(count: number): string[] {
  const bytes = [...crypto.getRandomValues(new Uint8Array(count))];
  return bytes.map((byte) => byte.toString(16).toUpperCase().padStart(2, "0"));
}

export function newIdentity(): Identity {
  const identity = {
    // No maker is ever given a MAC that starts with 02.
    mac: ["02", ...randomBytes(5)].join(":"),
    clientId: randomBytes(16).join(""),
    blankUid: ["04", ...randomBytes(6)].join(""),
  };
  withStorage((storage) => storage.setItem(STORAGE_KEY, JSON.stringify(identity)));
  return identity;
}

export function keptIdentity(): Identity {
  const kept = withStorage((storage) => storage.getItem(STORAGE_KEY));
  return readJson(Identity, kept ?? "") ?? newIdentity();
}

/** Where storage is blocked or full, the toy lasts as long as the page. */
function withStorage<Value>(use: (storage: Storage) => Value): Value | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

import * as z from "zod";
import { Mac } from "../../schema/values/mac.ts";

/** What the audit log keeps of one call. */
export interface Change {
  /** The method and the route's pattern. */
  action: string;
  /** Such as `id=7` or `mac=AA:BB:CC:DD:EE:01`. */
  records: string[];
  /** The names of what was sent, never the values. */
  fields: string[];
}

/** A call that succeeded, as its route's schemas read it: unknown keys are already gone. */
interface AcceptedCall {
  params: unknown;
  query: unknown;
  body: unknown;
  reply: unknown;
}

/** A list of what may be kept, since a list of what may not would miss the next secret. */
const IDENTIFIER = /^(ids?|macs?|macAddress|rfidUid|packCode|(toy|child|character|release)Id)$/;

const Fields = z.record(z.string(), z.unknown()).catch({});

export function recordsOf({ params, query, body, reply }: AcceptedCall): string[] {
  const parts = [params, query, Array.isArray(body) ? { id: body } : body, reply];
  const records = parts
    .flatMap((part) => Object.entries(Fields.parse(part)))
    .filter(([name]) => IDENTIFIER.test(name))
    .flatMap(([name, values]) =>
      [values]
        .flat()
        .filter((value) => typeof value === "string" || typeof value === "number")
        .map((value) => `${isMac(value) ? "mac" : name}=${value}`),
    );
  return [...new Set(records)];
}

/**
 * Routes name a toy in several ways, and one filter should find them all. A MAC has been through
 * `Mac` already, so twelve bare digits are something else.
 */
function isMac(value: string | number): boolean {
  return Mac.safeParse(value).data === value;
}

/** The fields that the caller sent and the route took; not those that a default filled in. */
export function fieldsOf(sent: unknown, accepted: unknown): string[] {
  const taken = Fields.parse(accepted);
  return Object.keys(Fields.parse(sent)).filter((name) => Object.hasOwn(taken, name));
}

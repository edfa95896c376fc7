import { type Column, eq, type SQL, sql } from "drizzle-orm";

/** Who may use a route. `user` is an admin or a parent. */
export type Access = "public" | "user" | "admin" | "host" | "host-or-admin";

/** Who made a request. */
export type Caller =
  | { role: "anonymous" }
  | { role: "host" }
  /** ADMIN_TOKEN belongs to no account. */
  | { role: "admin"; accountId: number | null }
  | { role: "parent"; accountId: number };

/** Narrows a query to the rows a caller may reach: a parent's own, or any for an admin. */
export function ownedBy(caller: Caller, owner: Column): SQL | undefined {
  switch (caller.role) {
    case "anonymous":
      return sql`false`;
    case "parent":
      return eq(owner, caller.accountId);
    default:
      return undefined;
  }
}

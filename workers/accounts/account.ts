import * as z from "zod";
import { accounts } from "../../schema/tables/accounts.ts";
import { Id } from "../../schema/values/fields.ts";
import { ApiError } from "../http/api-error.ts";
import type { Caller } from "../http/caller.ts";
import { isConstraintFailure, rootCause } from "../platform/database-faults.ts";

export const Role = z.enum(accounts.role.enumValues);

export const Email = z
  .string()
  .trim()
  .toLowerCase()
  .max(254)
  .regex(/^[^\s@\p{C}]+@[^\s@\p{C}]+$/u, "expected an email address")
  .meta({ format: "email", pattern: undefined });

/** As typed at login, where the rules for a new one are no business of the caller's. */
export const Password = z.string().min(1).max(256);
export const NewPassword = z.string().min(10, "must have at least 10 characters").max(256);

/** A parent's or an admin's account, as the API shows it. */
export const Account = z.object({
  id: Id,
  email: z.string(),
  role: Role,
  createdAt: z.int().describe("Unix milliseconds"),
});
export type Account = z.infer<typeof Account>;

export const accountColumns = {
  id: accounts.id,
  email: accounts.email,
  role: accounts.role,
  createdAt: accounts.createdAt,
};

export function accountIdOf(caller: Caller): number {
  if (!("accountId" in caller) || caller.accountId === null) {
    throw new ApiError(403, "ADMIN_TOKEN belongs to no account. Log in to use this route");
  }
  return caller.accountId;
}

/** The database keeps both rules, so that no race breaks them. This puts its refusal in words. */
export function explainConflict(error: unknown): never {
  const cause = isConstraintFailure(error) ? String(rootCause(error)) : "";
  if (cause.includes("accounts.email")) {
    throw new ApiError(409, "An account with this email already exists");
  }
  if (cause.includes("last admin")) {
    throw new ApiError(409, "The last admin cannot be removed. Make another admin first");
  }
  throw error;
}

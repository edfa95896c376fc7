import * as z from "zod";
import type { Secrets } from "../calls/signing.ts";
import { describeFault, HttpUrl } from "./fields.ts";

/** A setting is missing or malformed, and the message names it. */
export class SettingsError extends Error {}

/** How an edge's 503 begins when a setting, and not its database, is at fault. */
export const EDGE_NOT_SET_UP = "The edge is not set up.";

/** Validates settings once. An empty value counts as unset, as it does in a shell. */
export function readSettings<Schema extends z.ZodType>(
  schema: Schema,
  environment: object,
): z.output<Schema> {
  const given = Object.entries(environment).filter(([, value]) => value !== "");
  const result = schema.safeParse(Object.fromEntries(given), {
    error: (issue) => (issue.input === undefined ? "must be set" : undefined),
  });
  if (!result.success) {
    throw new SettingsError(`Bad setting ${describeFault(result.error)}`);
  }
  return result.data;
}

export function wholeNumber(min: number, max: number): z.ZodCoercedNumber {
  const error = `expected a whole number from ${min} to ${max}`;
  return z.coerce.number({ error }).int({ error }).min(min, { error }).max(max, { error });
}

export const BaseUrl = HttpUrl.overwrite((url) => url.replace(/\/+$/, ""));

const Secret = z
  .string()
  .regex(/^whsec_[A-Za-z0-9+/]{32,}={0,2}$/, "expected whsec_ and at least 24 bytes in base64");

/** One secret, or several separated by commas while an old one is being retired. */
const SecretList: z.ZodType<Secrets, string> = z
  .string()
  .transform((list) => list.split(",").map((secret) => secret.trim()))
  .pipe(z.tuple([Secret], Secret));

/** What the edge and the host must agree on. */
export const sharedSettings = {
  WEBHOOK_SECRET: SecretList,
  TOY_SECRET: SecretList,
};
/** The secrets that the edge and the host must both hold. */
export type SharedSecrets = Record<keyof typeof sharedSettings, Secrets>;

import * as z from "zod";

/** A row's id in a JSON body. */
export const Id = z.int().positive();

/** Text of bounded length. SQLite cuts a string at a NUL, so one is refused rather than lost. */
export function text(maxLength: number): z.ZodString {
  return z
    .string()
    .max(maxLength)
    .refine((value) => !value.includes("\0"), "must not contain a NUL character");
}

/** A name or title: trimmed, and never empty. */
export function label(maxLength: number): z.ZodString {
  return text(maxLength).trim().min(1);
}

export const HttpUrl = z.url({ protocol: /^https?$/, error: "expected an http(s) URL" }).max(2048);

/** The first fault in a value, as one line that names the field. */
export function describeFault(error: z.ZodError): string {
  const [issue] = error.issues;
  const field = issue?.path.join(".");
  return field ? `${field}: ${issue?.message}` : (issue?.message ?? "invalid value");
}

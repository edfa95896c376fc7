import * as z from "zod";

/** The toy reads each part into a C `int`. */
const LARGEST_PART = 2 ** 31 - 1;
const PART_WIDTH = String(LARGEST_PART).length;

/**
 * A string that sorts as the toy orders versions: by whole numbers from the left, text after a
 * number dropped, the longer winning a tie. Undefined for a version that would crash the toy.
 */
export function versionKey(version: FirmwareVersion): string;
export function versionKey(version: string): string | undefined;
export function versionKey(version: string): string | undefined {
  const parts = version.split(".").map((part) => Number(/^\d+/.exec(part)?.[0]));
  return parts.every((part) => part <= LARGEST_PART)
    ? parts.map((part) => String(part).padStart(PART_WIDTH, "0")).join(".")
    : undefined;
}

/** Above zero if the toy takes `first` to be newer. Undefined if either would crash it. */
export function compareVersions(first: string, second: string): number | undefined {
  const [firstKey, secondKey] = [versionKey(first), versionKey(second)];
  if (firstKey === undefined || secondKey === undefined) {
    return undefined;
  }
  return Number(firstKey > secondKey) - Number(firstKey < secondKey);
}

/** A version that is safe to send to a toy. */
export const FirmwareVersion = z
  .string()
  .regex(/^\d+(\.\d+)*$/, { error: "expected digits and dots only, such as 2.1.0", abort: true })
  .refine(
    (version): boolean => versionKey(version) !== undefined,
    `no part may be above ${LARGEST_PART}`,
  )
  .brand<"FirmwareVersion">();
export type FirmwareVersion = z.infer<typeof FirmwareVersion>;

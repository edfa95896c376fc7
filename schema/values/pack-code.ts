import * as z from "zod";

/** It names a folder on the toy's SD card, so it is short, file-safe and the same in any case. */
export const PackCode = z
  .string()
  .trim()
  .regex(
    /^[A-Za-z0-9][A-Za-z0-9_-]{0,31}$/,
    "expected up to 32 letters, digits, _ and -, starting with a letter or digit",
  );

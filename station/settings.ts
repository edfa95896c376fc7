import * as z from "zod";
import { AesKey, hexBytes } from "../chip-crypto/key-settings.ts";
import { fromHex } from "./bytes.ts";

/** Keys are settings and not flags, which would show in the shell's history and the process list. */
export const CardKeys = z.object({
  LABEL_KEY: AesKey.transform(fromHex).optional(),
  // These two start as the chips leave the factory.
  CLASSIC_KEY: hexBytes(6).default("FFFFFFFFFFFF").transform(fromHex),
  ULTRALIGHT_C_KEY: hexBytes(16).default("49454D4B41455242214E4143554F5946").transform(fromHex),
  NTAG_PASSWORD: hexBytes(4).transform(fromHex).optional(),
});
export type CardKeys = z.output<typeof CardKeys>;

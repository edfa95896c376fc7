import * as z from "zod";
import { Mac, macDigits } from "../values/mac.ts";
import { ToyMode } from "../values/toy.ts";

/** The agent that speaks as whichever character the toy has. */
export const MAIN_AGENT = "cheeko-agent";

export const liveKitSettings = {
  LIVEKIT_URL: z
    .url({ protocol: /^(ws|http)s?$/, error: "expected a ws(s) or http(s) URL" })
    .overwrite((url) => url.replace(/^http/i, "ws").replace(/\/+$/, ""))
    .optional(),
  LIVEKIT_API_KEY: z.string().optional(),
  LIVEKIT_API_SECRET: z.string().optional(),
};

export function newRoomName(mac: Mac, mode: ToyMode): string {
  return `${crypto.randomUUID()}_${macDigits(mac)}_${mode}`;
}

/** The parts of `<uuid>_<12 hex MAC>_<mode>`. A mode that we do not have is left out. */
export function readRoomName(name: string): { mac: Mac; mode: ToyMode | undefined } | undefined {
  const [, digits, mode] = /^[^_]+_([0-9a-f]{12})_(.+)$/i.exec(name) ?? [];
  return digits ? { mac: Mac.parse(digits), mode: ToyMode.safeParse(mode).data } : undefined;
}

/** A gateway also sends `child_profile`, which is dropped: only the edge says who the child is. */
export const DispatchMetadata = z.object({
  device_mac: Mac.nullish(),
  character: z.string().nullish(),
  /** Of the credentials that the toy, or its owner's token, was admitted under. */
  generation: z.int().nonnegative().optional(),
  /** The version of the relay, when our own bridge is in the room. */
  relay: z.literal(1).optional(),
});
export type DispatchMetadata = z.infer<typeof DispatchMetadata>;

import * as z from "zod";
import { liveKitSettings } from "../../../schema/calls/rooms.ts";

/** The settings that say whether this host uses LiveKit, and in which role. */
export const RoomSettings = z.object({
  ...liveKitSettings,
  /** A bridge takes toys, and an agent takes LiveKit's dispatches. */
  HOST_ROLE: z.enum(["both", "bridge", "agent"]).default("both"),
  /** How a host with both roles joins its own toys to their conversations. */
  TOY_LINK: z.enum(["direct", "livekit"]).default("direct"),
});
export type RoomSettings = z.output<typeof RoomSettings>;

import { SettingsError } from "../../../schema/values/settings.ts";
import type { Services } from "../../services.ts";
import type { HostSettings } from "../../settings.ts";
import type { OpenConversation } from "../link.ts";

/** The host's use of LiveKit, which does nothing when LiveKit is not configured. */
interface Rooms {
  /** Where the bridge takes its toys: into rooms, or straight to the conversations given. */
  open: OpenConversation;
  /** How many rooms the agent is serving, and whether LiveKit can dispatch to it. */
  counts(): { rooms?: number; registered?: boolean };
  /** Leaves new dispatches to other hosts. */
  drain(): void;
  close(): Promise<void>;
}

/** Loads nothing of LiveKit unless it is configured. */
export async function startRooms(
  settings: HostSettings,
  services: Services,
  open: OpenConversation,
): Promise<Rooms> {
  const { LIVEKIT_URL: url, LIVEKIT_API_KEY: key, LIVEKIT_API_SECRET: secret } = settings;
  const { HOST_ROLE: role, TOY_LINK: link, MAX_CONVERSATIONS: capacity } = settings;
  if (!url && role === "both" && link === "direct") {
    return { open, counts: () => ({}), drain: () => {}, close: async () => {} };
  }
  if (!url || !key || !secret) {
    throw new SettingsError("Rooms need LIVEKIT_URL, LIVEKIT_API_KEY and LIVEKIT_API_SECRET");
  }
  await import("@livekit/rtc-node").catch((cause: unknown) => {
    const advice = "LIVEKIT_URL is set, but the native package @livekit/rtc-node did not load";
    throw new SettingsError(`${advice}. On Linux it needs glibc`, { cause });
  });
  const [{ LiveKitServer }, { RoomAgent }, { RoomBridge }] = await Promise.all([
    import("./server.ts"),
    import("./agent.ts"),
    import("./relay/room-bridge.ts"),
  ]);
  const server = new LiveKitServer({ url, key, secret }, services.log);
  const agent = role === "bridge" ? undefined : new RoomAgent({ server, services, open, capacity });
  const relays = role === "bridge" || link === "livekit";
  const bridge = relays ? new RoomBridge(server, services) : undefined;
  await agent?.start();
  return {
    open: bridge ? (toy) => bridge.open(toy) : open,
    counts: () => agent?.counts() ?? {},
    drain: () => agent?.drain(),
    async close(): Promise<void> {
      await Promise.all([bridge?.close(), agent?.close()]);
    },
  };
}

import { expect, test, vi } from "vitest";
import { readSettings } from "../../../schema/values/settings.ts";
import { RoomSettings } from "./settings.ts";
import { startRooms } from "./start.ts";

vi.mock("@livekit/rtc-node", () => {
  throw new Error("No addon for this platform");
});

const open = () => () => {};
const start = (environment) => startRooms(readSettings(RoomSettings, environment), {}, open);

test("without LiveKit or its addon, toys go straight to their conversations", async () => {
  expect((await start({})).open).toBe(open);
});

test.for([
  { TOY_LINK: "livekit" },
  { HOST_ROLE: "agent" },
  { LIVEKIT_URL: "ws://rooms.invalid", LIVEKIT_API_KEY: "key" },
])("%j is refused, with the settings that it needs", async (environment) => {
  await expect(start(environment)).rejects.toThrow(
    "Rooms need LIVEKIT_URL, LIVEKIT_API_KEY and LIVEKIT_API_SECRET",
  );
});

test("a configured host without the addon says which package is missing", async () => {
  const access = { LIVEKIT_API_KEY: "key", LIVEKIT_API_SECRET: "secret" };
  await expect(start({ ...access, LIVEKIT_URL: "ws://rooms.invalid" })).rejects.toThrow(
    "the native package @livekit/rtc-node did not load",
  );
});

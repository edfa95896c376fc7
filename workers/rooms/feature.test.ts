import { TokenVerifier } from "livekit-server-sdk";
import { expect, test } from "vitest";
import { readRoomName } from "../../schema/calls/rooms.ts";
import { toyIdentityCall } from "../../schema/calls/toy-identity.ts";
import { useEdge } from "../../tests/support/edge.ts";
import { newFamily } from "../../tests/support/family.ts";

const KEY = "a-key";
const SECRET = "a secret that only these tests use";
const PATH = "/toy/device/room-token";
const edge = useEdge({
  LIVEKIT_URL: "https://rooms.invalid/",
  LIVEKIT_API_KEY: KEY,
  LIVEKIT_API_SECRET: SECRET,
});

test("an owner's token opens one new room of their toy, for five minutes", async () => {
  const { parent, macAddress } = await newFamily(edge);
  const before = Date.now();
  const { url, room, token, expiresAt } = await parent.must("POST", PATH, { macAddress });
  const { generation } = await edge.host.call(toyIdentityCall, { mac: macAddress });

  expect(url).toBe("wss://rooms.invalid");
  expect(readRoomName(room)).toEqual({ mac: macAddress, mode: "conversation" });
  expect(expiresAt - 300_000).toBeGreaterThanOrEqual(before);
  expect(expiresAt - 300_000).toBeLessThanOrEqual(Date.now());
  expect(await new TokenVerifier(KEY, SECRET).verify(token)).toEqual({
    iss: KEY,
    sub: "owner",
    exp: Math.floor(expiresAt / 1000),
    video: {
      room,
      roomJoin: true,
      canSubscribe: true,
      canPublishData: true,
      canPublishSources: ["microphone"],
    },
    roomConfig: {
      agents: [
        {
          agentName: "cheeko-agent",
          metadata: JSON.stringify({ device_mac: macAddress, generation }),
        },
      ],
    },
  });
});

test("another family's toy is not found", async () => {
  const [{ parent }, { macAddress }] = [await newFamily(edge), await newFamily(edge)];
  expect((await parent.post(PATH, { macAddress })).status).toBe(404);
});

test("a revoked toy gets neither a token nor an identity", async () => {
  const { parent, macAddress } = await newFamily(edge);
  await parent.must("POST", "/toy/device/revoke", { macAddress });
  expect((await parent.post(PATH, { macAddress })).status).toBe(409);
  await expect(edge.host.call(toyIdentityCall, { mac: macAddress })).rejects.toMatchObject({
    status: 403,
  });
});

test("without the secret, the answer names the settings", async () => {
  const { macAddress } = await newFamily(edge);
  const { admin } = await edge.startIsolate({ LIVEKIT_API_SECRET: "" });
  expect(await admin.post(PATH, { macAddress })).toMatchObject({
    status: 409,
    msg: "Rooms need LIVEKIT_URL, LIVEKIT_API_KEY and LIVEKIT_API_SECRET",
  });
});

import { and, eq } from "drizzle-orm";
import * as z from "zod";
import { newRoomName } from "../../schema/calls/rooms.ts";
import { toyIdentityCall } from "../../schema/calls/toy-identity.ts";
import { toys } from "../../schema/tables/toys.ts";
import { ApiError, found } from "../http/api-error.ts";
import type { Feature } from "../http/feature.ts";
import { answer, route } from "../http/route.ts";
import { OneToy, reachableToy, TOYS_PATH } from "../toys/toy.ts";
import { signRoomToken } from "./token.ts";

const TOKEN_LIFE_MS = 5 * 60_000;
const identity = { mac: toys.mac, generation: toys.generation };

const roomToken = route(
  {
    method: "POST",
    path: `${TOYS_PATH}/room-token`,
    summary: "A short-lived LiveKit token for a new room, in which the toy's character answers",
    access: "user",
    body: OneToy,
    reply: z.object({ url: z.string(), room: z.string(), token: z.string(), expiresAt: z.int() }),
  },
  async ({ edge, caller, body: { macAddress } }) => {
    const [row] = await edge.database
      .select({ ...identity, active: toys.active, mode: toys.mode })
      .from(toys)
      .where(reachableToy(caller, macAddress));
    const toy = found(row, `Toy ${macAddress}`);
    const { LIVEKIT_URL: url, LIVEKIT_API_KEY: key, LIVEKIT_API_SECRET: secret } = edge.settings;
    if (!url || !key || !secret) {
      throw new ApiError(409, "Rooms need LIVEKIT_URL, LIVEKIT_API_KEY and LIVEKIT_API_SECRET");
    }
    if (!toy.active) {
      throw new ApiError(409, `Toy ${macAddress} is revoked, or waiting to be paired`);
    }
    const room = newRoomName(toy.mac, toy.mode);
    const expiresAt = Date.now() + TOKEN_LIFE_MS;
    const token = await signRoomToken({ key, secret, room, toy, expiresAt });
    return { url, room, token, expiresAt };
  },
);

const toyIdentity = answer(toyIdentityCall, async ({ mac }, { database }) => {
  const active = and(eq(toys.mac, mac), eq(toys.active, true));
  const [toy] = await database.select(identity).from(toys).where(active);
  if (!toy) {
    throw new ApiError(403, `Toy ${mac} is unknown, inactive or revoked`);
  }
  return toy;
});

export const roomsFeature: Feature = { name: "Rooms", routes: [roomToken, toyIdentity] };

import { expect, test } from "vitest";
import { admit, readDispatch } from "./dispatch.ts";

const mac = "02:00:00:AA:BB:01";
const roomFor = (mode) => `id_020000aabb01_${mode}`;

/** Admits a dispatch at an edge that knows one character, and gives what was asked of it. */
async function admitted(agentName, mode, metadata) {
  const wishes = [];
  const edge = {
    async call(_call, { wish }) {
      wishes.push(wish ? (wish.name ?? wish.mode) : "identity");
      return wish ? { understood: wish.name === "Math Tutor" } : { mac, generation: 3 };
    },
  };
  const dispatch = readDispatch(agentName, roomFor(mode), JSON.stringify(metadata));
  return { ...(await admit(dispatch, edge)), wishes };
}

test.for([
  [roomFor("story"), "{", "Bad metadata: Invalid input: expected object, received undefined"],
  [roomFor("story"), '{"relay":2}', "Bad metadata: relay: Invalid input: expected 1"],
  ["lobby", "", "Neither the room's name nor device_mac names a toy"],
  [
    roomFor("story"),
    '{"device_mac":"020000aabb02"}',
    "The room's name and device_mac name different toys",
  ],
])("the room %s with the metadata %j is declined", ([room, metadata, cause]) => {
  expect(readDispatch("cheeko-agent", room, metadata)).toBe(cause);
});

test("the metadata may name the toy, and its child is dropped", () => {
  const metadata = JSON.stringify({ device_mac: "020000aabb01", child_profile: { name: "Eve" } });
  expect(readDispatch("cheeko-agent", "lobby", metadata)).toEqual({
    room: "lobby",
    mac,
    characters: [],
    relay: false,
  });
});

test("an unknown character gives way to the agent's own", async () => {
  expect(await admitted("math-tutor-agent", "conversation", { character: "Dragon" })).toEqual({
    mac,
    generation: 3,
    wishes: ["identity", "Dragon", "Math Tutor"],
  });
});

test("a gateway's room sets the mode", async () => {
  expect((await admitted("cheeko-agent", "music", {})).wishes).toEqual(["identity", "music"]);
});

test("a room of our own keeps its generation, and changes nothing", async () => {
  expect(await admitted("cheeko-agent", "conversation", { generation: 1, relay: 1 })).toEqual({
    mac,
    generation: 1,
    wishes: [],
  });
});

test("an owner's token changes nothing, and is void once the generation has moved on", async () => {
  expect((await admitted("cheeko-agent", "music", { generation: 3 })).wishes).toEqual(["identity"]);
  await expect(admitted("cheeko-agent", "music", { generation: 2 })).rejects.toThrow("revoked");
});

import { expect, test } from "vitest";
import { Mac } from "../values/mac.ts";
import { newRoomName, readRoomName } from "./rooms.ts";

const mac = Mac.parse("02:00:00:aa:bb:01");

test("a room is named for its toy and mode", () => {
  const name = newRoomName(mac, "music");
  expect(name).toMatch(/^[0-9a-f-]{36}_020000AABB01_music$/);
  expect(readRoomName(name)).toEqual({ mac, mode: "music" });
});

test.for([
  ["id_020000aabb01_story", { mac, mode: "story" }],
  ["id_020000aabb01_word_ladder", { mac, mode: undefined }],
  ["id_020000aabb_story", undefined],
  ["020000aabb01", undefined],
  ["", undefined],
])("the name %j is read as %j", ([name, parts]) => {
  expect(readRoomName(name)).toEqual(parts);
});

import * as fc from "fast-check";
import { expect, test } from "vitest";
import { CardAnswer } from "../../../../schema/values/card-answer.ts";
import { cardFor, readGatewayMessage } from "./messages.ts";

const read = (message) => readGatewayMessage(Buffer.from(JSON.stringify(message)));

test.for([
  [
    { content_type: "read_only", text: "Read this", content_text: "A rhyme" },
    "read_only",
    "A rhyme",
  ],
  [{ content_type: "prompt", text: "Why?", content_text: "Other" }, "prompt", "Why?"],
  [{ content_type: "animal", title: "Cow", text: null, sequence: "2" }, "animal", "Cow"],
  [{ text: "Why?", sequence: null }, "prompt", "Why?"],
])("user_text %j is a %s card that says %j", ([fields, contentType, text]) => {
  const card = CardAnswer.parse(cardFor(read({ type: "user_text", ...fields })));
  expect(card).toMatchObject({ contentType, items: [{ text }] });
});

test("a card with no words is dropped", () => {
  expect(cardFor(read({ type: "user_text", text: "  " }))).toBeUndefined();
});

test("a message cannot name the sound to fetch", () => {
  const message = { type: "user_text", content_type: "animal", text: "Moo", audio_file: "cow.mp3" };
  expect(cardFor(read(message)).items[0].audioUrl).toBeNull();
});

test("a message that is too long is refused", () => {
  expect(read({ type: "user_text", text: "a".repeat(65_536) })).toBe("over 65536 bytes");
});

test("any other packet gives a cause and never throws", async () => {
  const json = fc.json().map((text) => Buffer.from(text));
  await fc.assert(
    fc.property(fc.oneof(fc.uint8Array(), json), (packet) => {
      expect(readGatewayMessage(packet)).toBeTypeOf("string");
    }),
  );
});

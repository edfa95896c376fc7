import { expect, test } from "vitest";
import { callsForMemory } from "./triggers.ts";

test.for([
  ["Tell me a story!", true],
  ["DO YOU REMEMBER Bruno?", true],
  ["My dog's bowl is red", true],
  ["What’s my favourite colour?", true],
  ["तुम्हें याद है?", true],
  ["I saw my caterpillar", false],
  ["Why is the sky blue?", false],
])("%s: %s", ([heard, triggers]) => expect(callsForMemory(heard)).toBe(triggers));

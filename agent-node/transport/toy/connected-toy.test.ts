import * as fc from "fast-check";
import { expect, test } from "vitest";
import { tone } from "../../../tests/support/audio.ts";
import { spokenPackets } from "../../../tests/support/bridge.ts";
import { wiredBridge } from "../../../tests/support/wired-toy.ts";
import { MESSAGE_RATE } from "../limits.ts";

function talking(settings = {}) {
  const host = wiredBridge(settings);
  const toy = host.connect();
  return { ...host, toy, ...toy.hello(), id: toy.replies[0].session_id };
}

test.each([
  [{ type: "start_greeting" }, { type: "greet" }],
  [{ type: "ready_for_greeting", session_id: "" }, { type: "greet" }],
  [
    { type: "listen", state: "detect", text: "Hi Cheeko" },
    { type: "wake-word", text: "Hi Cheeko" },
  ],
  [
    { type: "playback_control", action: "next" },
    { type: "playback", action: "next" },
  ],
  [
    { type: "playback_control", action: "start_agent" },
    { type: "playback", action: "start" },
  ],
  [
    { type: "playback_control", msg: "playing" },
    { type: "playback", action: "playing" },
  ],
  [{ type: "mode-change", action: "cycle_mode" }, { type: "change-mode" }],
  [
    { type: "mode-change", mode: "story" },
    { type: "change-mode", mode: "story" },
  ],
  [{ type: "character-change" }, { type: "change-character" }],
  [
    { type: "character-change", character_name: "Owl" },
    { type: "change-character", name: "Owl" },
  ],
  [{ type: "mode-change", mode: "disco" }, undefined],
  [{ type: "iot", states: [] }, undefined],
])("%j becomes %j", (message, event) => {
  const { toy, events } = talking();
  toy.send(message);
  expect(events).toEqual(event ? [event] : []);
});

test("cues go out with the session's own id", () => {
  const { toy, link, id, clock } = talking();
  link.show({ type: "mode", mode: "music", character: "Cheeko" });
  link.show({ type: "heard", text: "Why?" });
  link.show({ type: "thinking" });
  link.show({ type: "ready" });
  link.show({ type: "alert", status: "Oh", message: "No key", emotion: "sad" });
  const mode = {
    mode: "music",
    listening_mode: "auto",
    character: "Cheeko",
    timestamp: clock.now(),
  };
  expect(toy.replies.slice(1)).toEqual(
    [
      { type: "mode_update", ...mode },
      { type: "stt", text: "Why?" },
      { type: "llm", state: "think", emotion: "thinking" },
      { type: "agent_ready" },
      { type: "alert", status: "Oh", message: "No key", emotion: "sad" },
    ].map((reply) => ({ ...reply, session_id: id, at: 0 })),
  );
});

test("a greeting asked for twice is given once", () => {
  const { toy, types } = talking();
  toy.send({ type: "start_greeting" });
  toy.send({ type: "ready_for_greeting" });
  expect(types()).toEqual(["greet"]);
});

test("closing the link releases the toy, says goodbye once and sends no more", async () => {
  const { toy, link, id, clock } = talking();
  link.speak().write(tone(440, 600, 24_000));
  link.close("inactivity_timeout");
  link.close("again");
  link.show({ type: "ready" });
  expect(await link.speak().done).toBe("cancelled");
  expect(toy.said()).toEqual(["tts start", "tts stop", "goodbye"]);
  expect(toy.replies.at(-1)).toMatchObject({ session_id: id, reason: "inactivity_timeout" });
  expect([link.closed.reason, clock.pendingTimers]).toEqual(["inactivity_timeout", 0]);
});

test("a toy's goodbye gets no reply", () => {
  const { toy, link, id } = talking();
  toy.send({ type: "goodbye", session_id: id });
  expect([link.closed.reason, toy.said()]).toEqual(["goodbye", []]);
});

test("messages for a replaced session leave the new one alone", () => {
  const { toy, link: old, id } = talking();
  const { link, events } = toy.hello();
  link.speak().write(tone(440, 600, 24_000));
  for (const type of ["abort", "listen", "speech_end", "goodbye"]) {
    toy.send({ type, state: "start", session_id: id });
  }
  expect([old.closed.reason, link.closed.aborted]).toEqual(["replaced", false]);
  expect([events, toy.said()]).toEqual([[], ["tts start"]]);
});

test("a toy that is in a session the host has lost is released and sent home", () => {
  const toy = wiredBridge().connect();
  toy.send({ type: "abort", session_id: "lost" });
  toy.send({ type: "listen", state: "start", session_id: "lost" });
  expect(toy.replies).toMatchObject([
    { type: "tts", state: "stop" },
    { type: "goodbye", session_id: "lost", reason: "session_expired" },
  ]);
});

test("at a cap of 2 the third toy is told, with one log line, and gets in later", () => {
  const { connect, conversations, logs } = wiredBridge({ MAX_CONVERSATIONS: 2 });
  const [first, second, third] = [1, 2, 3].map((number) => connect({ number }));
  for (const toy of [first, second, third, second]) {
    toy.hello();
  }
  expect(third.replies).toMatchObject([{ type: "alert", status: "Busy", emotion: "sad" }]);
  expect(logs).toMatchObject([
    { mac: "02:00:00:00:00:03", msg: expect.stringMatching("MAX_CONV") },
  ]);
  first.drop();
  third.hello();
  expect(conversations.map(({ link }) => link.closed.aborted)).toEqual([true, true, false, false]);
});

test("20 hellos in a minute get one conversation at a time, a limit and one report", () => {
  const { connect, conversations, logs, clock } = wiredBridge();
  const answers = Array.from({ length: 20 }, () => {
    const toy = connect();
    toy.hello();
    expect(conversations.slice(0, -1).filter(({ link }) => !link.closed.aborted)).toEqual([]);
    clock.advance(200);
    return toy.replies[0].type;
  });
  expect(answers).toEqual([...Array(12).fill("hello"), ...Array(8).fill("alert")]);
  expect(logs).toMatchObject([{ msg: expect.stringMatching("HELLOS_PER_MINUTE") }]);
  clock.advance(5000);
  expect(connect().hello().link.closed.aborted).toBe(false);
});

test("messages beyond the rate are ignored", () => {
  const { toy, events } = talking();
  for (let count = 0; count < 500; count++) {
    toy.send({ type: "playback_control", action: "next" });
  }
  expect(events.length).toBe(MESSAGE_RATE.burst - 1);
});

test("a conversation that throws is closed, and the toy can start another", () => {
  const { toy, link, events, logs } = talking();
  Object.freeze(events);
  toy.send({ type: "start_greeting" });
  expect([link.closed.reason, toy.said()]).toEqual(["error", ["goodbye"]]);
  expect(logs).toMatchObject([{ msg: "A conversation failed" }]);
  expect(toy.hello().link.closed.aborted).toBe(false);
});

test("in any order of events, tts start is followed by tts stop and nothing is left running", async () => {
  const packets = spokenPackets([440], 3);
  const message = fc.record({
    type: fc.constantFrom("listen", "abort", "speech_end", "start_greeting", "mode-change", 7),
    state: fc.oneof(fc.constantFrom("start", "stop", "detect"), fc.jsonValue()),
    mode: fc.constantFrom("auto", "manual", "realtime", null),
  });
  const action = fc.constantFrom("speak", "write", "end", "cancel", "audio", "wait");
  await fc.assert(
    fc.property(fc.array(fc.oneof(message, action, action), { size: "medium" }), (steps) => {
      const { toy, link, clock, logs } = talking();
      let reply = link.speak();
      const actions = {
        speak() {
          reply = link.speak();
        },
        write: () => reply.write(Buffer.alloc(4000)),
        end: () => reply.end(),
        cancel: () => reply.cancel(),
        audio: () => toy.speak(packets),
        wait: () => clock.advance(150),
      };
      for (const step of steps) {
        typeof step === "string" ? actions[step]() : toy.send(step);
      }
      link.close("done");
      expect(toy.said().join()).toMatch(/^((tts start,)?tts stop,)*goodbye$/);
      expect([clock.pendingTimers, logs]).toEqual([0, []]);
    }),
    { numRuns: 40 },
  );
});

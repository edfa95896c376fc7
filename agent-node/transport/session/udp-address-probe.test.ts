import { expect, test } from "vitest";
import { tone } from "../../../tests/support/audio.ts";
import { spokenPackets } from "../../../tests/support/bridge.ts";
import { wiredBridge } from "../../../tests/support/wired-toy.ts";

/** An answer has waited 5 s for a toy that said hello, and has neither listened nor pinged. */
function waitingAnswer(LISTENING_MODE) {
  const { clock, connect } = wiredBridge({ LISTENING_MODE });
  const toy = connect({ reachable: false });
  const conversation = toy.hello();
  conversation.link.show({ type: "mode", mode: "story", character: "Owl" });
  const answer = conversation.link.speak();
  answer.write(tone(440, 120, 24_000));
  answer.end();
  clock.advance(5000);
  function listen(mode) {
    toy.send({ type: "listen", state: "start", mode });
    toy.speak(spokenPackets([440], 2));
    clock.advance(2000);
  }
  return { toy, conversation, listen };
}

test("a silent toy is made to listen, and its answer waits", () => {
  const { toy } = waitingAnswer("manual");
  expect(toy.replies.slice(2)).toMatchObject([
    { type: "mode_update", listening_mode: "auto", mode: "story", character: "Owl", at: 1000 },
    { type: "tts", state: "start" },
    { type: "tts", state: "stop" },
  ]);
  expect(toy.frames).toEqual([]);
});

test("a push-to-talk toy hears the answer, is not heard, and gets its mode back", () => {
  const { toy, conversation, listen } = waitingAnswer("manual");
  listen("auto");
  expect(toy.replies.slice(5)).toMatchObject([
    { state: "start" },
    { listening_mode: "manual" },
    { state: "stop" },
  ]);
  expect([toy.frames.length, conversation.types()]).toEqual([2, []]);
});

test.each(["auto", "manual"])("a toy that listens in %s, as it should, is heard", (mode) => {
  const { toy, conversation, listen } = waitingAnswer(mode);
  listen(mode);
  expect([toy.frames.length, conversation.types()]).toEqual([2, ["listening", "audio", "audio"]]);
});

import { expect, test } from "vitest";
import { toneSequence } from "../../tests/support/audio.ts";
import { card, startConversations } from "../../tests/support/conversations.ts";
import { serveFiles, tuneFile } from "../../tests/support/sounds.ts";
import { SPEECH_PITCH } from "../../tests/support/tone-speech.ts";

const RHYMES = { type: "card", card: card("read_only", ["One.", "Two.", "Three."]) };

function animal(audioUrl) {
  const cow = card("animal", ["The cow says:"]);
  return { type: "card", card: { ...cow, items: [{ ...cow.items[0], audioUrl }] } };
}

test("a pack resumes the item that was cut short, and wraps at its end", async () => {
  const host = await startConversations({ VOICE: "off" });
  for (const heardOut of [true, false, true, true, true]) {
    const toy = await host.hello();
    toy.send(RHYMES);
    toy.send({ type: "listening", mode: "manual" });
    await host.pass(heardOut ? 600 : 300);
    expect(toy.alerts()).toEqual([]);
    toy.link.close("goodbye");
  }
  expect(host.lines().join(" ")).toBe("toy: One. toy: Two. (cut) toy: Two. toy: Three. toy: One.");
});

test("a question that was cut short is asked again", async () => {
  const host = await startConversations();
  const toy = await host.hello();
  const tap = () => toy.send({ type: "card", card: card("prompt_pack", ["A?", "B?"]) });
  tap();
  await expect.poll(() => toy.link.latest?.state).toBe("ended");
  tap();
  await toy.hearsReply(2);
  tap();
  await toy.hearsReply(3);
  expect(host.gemini.turns.map(({ text }) => text)).toEqual(["A?", "A?", "B?"]);
});

test("a place beyond a pack that has shrunk means its first item", async () => {
  const host = await startConversations();
  host.edge.answer = { ...host.edge.answer, places: { "pack:P1": { position: 7, at: 1 } } };
  (await host.hello()).send(RHYMES);
  await host.settle();
  expect(host.spoken).toEqual(["One."]);
});

test("an animal card speaks and then plays its sound, in one utterance", async () => {
  const server = await serveFiles({ moo: tuneFile([350]) });
  const toy = await (await startConversations()).hello();
  toy.send(animal(server.urlOf("moo")));
  await toy.hearsReply(1);
  expect(toneSequence(toy.link.latest.audio, 24_000)).toEqual([SPEECH_PITCH, 350]);
});

test("an animal whose sound is gone is still described, with a word about the rest", async () => {
  const server = await serveFiles({});
  const host = await startConversations();
  const toy = await host.hello();
  toy.send(animal(server.urlOf("moo")));
  await toy.hearsReply(1);
  await toy.hearsReply(2);
  expect(host.lines()).toEqual([
    "toy: The cow says: Oh dear, I can't play all of that card right now.",
  ]);
});

test("the model knows afterwards what a card said", async () => {
  const host = await startConversations();
  const toy = await host.hello();
  toy.send({ type: "card", card: card("read_only", ["Rain on the roof."]) });
  await toy.hearsReply(1);
  toy.press();
  await toy.hearsReply(2);
  const { prompt, history } = host.gemini.latest;
  expect(JSON.stringify([prompt, history])).toContain("Rain on the roof.");
});

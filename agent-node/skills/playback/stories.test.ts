import { expect, test } from "vitest";
import { startJukebox, tuneIn } from "../../../tests/support/jukebox.ts";
import { tuneFile } from "../../../tests/support/sounds.ts";

const STORIES = { Fox: tuneFile([900]), Crow: tuneFile([400, 500, 600], 2400) };

const placesOf = (host) =>
  host.events.filter(({ type }) => type === "place.reached").map(({ position }) => position);

async function stoppedInCrow() {
  const host = await startJukebox(STORIES, { kind: "story" });
  const toy = await host.hello();
  await toy.ask("play_story", { story_name: "Crow" });
  await toy.next();
  host.clock.advance(5000);
  toy.link.close("goodbye");
  return { host, toy: await host.hello() };
}

test.each([
  ["by name", { story_name: "Crow" }, [500, 600]],
  ["without a name", {}, [500, 600]],
  ["unless it is asked for from the beginning", { from_beginning: true }, [400, 500, 600]],
])("a story resumes in the next conversation, a little early, %s", async (_, args, tune) => {
  const { toy } = await stoppedInCrow();
  await toy.ask("play_story", args);
  expect(tuneIn(await toy.next())).toEqual(tune);
});

test("a story that was heard to its end starts again", async () => {
  const { host, toy } = await stoppedInCrow();
  await toy.ask("play_story");
  await toy.hear(1);
  await toy.ask("play_story", { story_name: "Crow" });
  expect([tuneIn(await toy.next()), placesOf(host)]).toEqual([
    [400, 500, 600],
    [5000, 0],
  ]);
});

test("story mode takes up the place that the edge kept, and goes on to another story", async () => {
  const host = await startJukebox(STORIES, { kind: "story", mode: "story" });
  host.edge.answer.places = {
    "story:2": { position: 7000, at: 2 },
    "story:1": { position: 9, at: 1 },
  };
  const toy = await host.hello();
  expect([await toy.hear(2), tuneIn(toy.link.utterances[0])]).toEqual([["♪ Crow", "♪ Fox"], [600]]);
});

test("the place is recorded every 30 s, in case the host is killed", async () => {
  const host = await startJukebox(
    { Long: tuneFile([0], 31_000) },
    { kind: "story", mode: "story" },
  );
  await (await host.hello()).next();
  await host.pass(30_500);
  expect(placesOf(host)).toEqual([30_000]);
});

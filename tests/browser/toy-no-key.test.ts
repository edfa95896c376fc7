import { expect, test } from "vitest";
import { loudness } from "../support/audio.ts";
import { catalogueOf } from "../support/catalogue.ts";
import { accessibilityFaults, useConsole } from "./console.ts";
import { toyOn } from "./toy.ts";

const { stack, open } = useConsole({
  chromiumArgs: () => ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream=deny"],
});
const catalogue = catalogueOf(stack);

test("with the voice off, a newcomer plays the demo cards, and is told how to turn it on", async () => {
  const toy = await toyOn(await open(""));
  await toy.page.getByText(/The voice is off.*VOICE=auto/).waitFor();
  await toy.until("idle");
  expect(await accessibilityFaults(toy.page, "toy with no voice")).toEqual([]);

  await toy.tap("Music Box");
  // The tune opens with C, E and G.
  await expect.poll(async () => (await toy.pitches()).slice(0, 3)).toEqual([520, 660, 780]);
  await toy.tap("Music Box");
  await toy.until("playing");
  await toy.press("Previous");
  await expect.poll(toy.bubble).toBe("Music Box Track 3 of 3");

  await toy.tap("Pocket Rhymes");
  await expect.poll(async () => (await toy.captions())[0]).toContain("Toy: I had two socks");
  await toy.forgetSound();
  await expect.poll(async () => loudness(await toy.sound())).toBeGreaterThan(0.02);

  await toy.tap("Why Is the Sky Blue?");
  await expect.poll(toy.alerts).toEqual([expect.stringMatching(/^Setup needed: .*VOICE is off/)]);
  expect(await accessibilityFaults(toy.page, "toy with an alert")).toEqual([]);
});

test("the page follows the voice from failed through loading to ready, by itself", async () => {
  const page = await open("/toy");
  let voice = "failed";
  await page.route("**/toy/console/toy", (route) =>
    route.fulfill({ json: { data: { cards: [], conversation: voice === "ready", voice } } }),
  );
  await page.reload();
  await page.getByText(/The voice could not start.*cheeko doctor/).waitFor();
  voice = "loading";
  await page.getByText("The voice is getting ready").waitFor();
  expect(await accessibilityFaults(page, "toy with a loading voice")).toEqual([]);
  voice = "ready";
  await expect.poll(() => page.locator(".notice").count()).toBe(0);
});

test("a refused microphone and a mistyped UID are explained", async () => {
  const toy = await toyOn(await open("/toy"));
  await toy.talkButton.click();
  await expect.poll(toy.alerts).toEqual([expect.stringContaining("The microphone was refused")]);
  await toy.tapUid("04A1B2");
  await toy.page.getByText('"04A1B2" has 3 bytes, but a UID has 4, 7, 8 or 10').waitFor();
});

test("a page that is not secure says why it cannot listen", async () => {
  const page = await open("/toy");
  await page.addInitScript(() =>
    Object.defineProperty(window, "isSecureContext", { value: false }),
  );
  await page.reload();
  await page.getByText("open this page over https").waitFor();
  const toy = await toyOn(page);
  await toy.talkButton.click();
  await expect.poll(toy.alerts).toEqual([expect.stringContaining("only to a secure page")]);
});

test("a pack's name stays text, and a track that is missing is named", async () => {
  const name = "<img src=x> & co";
  const items = [{ title: "Gone", audioUrl: `${stack.edgeUrl}/gone.mp3` }];
  await catalogue.card({
    rfidUid: "04A1B2C3",
    contentPackId: await catalogue.contentPack({ name, items }),
  });
  const toy = await toyOn(await open("/toy"));
  await toy.tapUid("04:a1:b2:c3");
  await expect.poll(toy.alerts).toEqual([`Track 1 of “${name}” could not be loaded or played.`]);
  await toy.until("idle");
});

test("the toy keeps its identity, shows a code when re-paired, and wakes once claimed", async () => {
  const toy = await toyOn(await open("/toy"));
  await toy.until("idle");
  await stack.admin.must("POST", "/toy/device/re-pair", { macAddress: toy.mac });
  await toy.page.reload();
  const code = await toy.activationCode();
  expect(await accessibilityFaults(toy.page, "toy with a code")).toEqual([]);
  await stack.admin.must("POST", "/toy/device/claim", { code });
  await toy.tap("Blank card");
  await expect.poll(toy.bubble).toContain("I don't know this card yet.");

  await stack.admin.must("POST", "/toy/device/revoke", { macAddress: toy.mac });
  await toy.press("Restart");
  await expect.poll(toy.alerts).toEqual([expect.stringContaining("it was revoked")]);
  await toy.press("Factory reset");
  await toy.press("Reset the toy");
  await toy.until("idle");
  expect(await toy.page.getByText(toy.mac).count()).toBe(0);
});

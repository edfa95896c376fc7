import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { afterAll, afterEach, expect, test } from "vitest";
import { sayingFor } from "../../agent-node/safety/sayings.ts";
import { localTime } from "../../schema/values/local-time.ts";
import { SoftwareToy } from "../../simulator/software-toy.ts";
import { speech } from "../e2e/playroom.ts";
import { startGemini } from "../stand-ins/gemini.ts";
import { BRUNO, MANGO } from "../support/memories.ts";
import { accessibilityFaults, PASSWORD, PHONE, useConsole } from "./console.ts";

const TIME_ZONE = "Pacific/Auckland";
const ON_A_PHONE = { viewport: PHONE, timezoneId: TIME_ZONE, hasTouch: true };
const MARKUP = "My dog is called Bruno <img src=x onerror=alert(1)>";

let gemini = null;
let toy = null;
const { stack, open } = useConsole({
  async stack() {
    gemini = await startGemini();
    return { env: { ...gemini.settings, PAIRING: "code", TIME_ZONE: "UTC" } };
  },
});
afterEach(() => toy?.powerOff());
afterAll(() => gemini.close());

const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const follow = (page, name) => page.getByRole("main").getByRole("link", { name }).click();
const sees = (page, words) => page.getByRole("main").getByText(words).first().waitFor();
const hoursFromNow = (hours) => localTime(Date.now() + hours * 3_600_000, TIME_ZONE).time;

async function confirm(page, name) {
  await page.getByRole("dialog").getByRole("button", { name, exact: true }).click();
  await page.getByRole("dialog").waitFor({ state: "detached" });
}

async function check(page, name) {
  expect.soft(await accessibilityFaults(page, `family ${name}`)).toEqual([]);
}

async function enterCode(page) {
  toy.bootSteps.length = 0;
  const booted = toy.boot();
  await page.getByLabel("The code that your toy says").fill(await toy.activationCode());
  await page.keyboard.press("Enter");
  await booted;
}

async function exchange(heard, say) {
  gemini.script({ heard, say, tone: 700 });
  await toy.say(speech(440));
  return toy.nextReply(60_000);
}

function newToy() {
  return new SoftwareToy({ edgeUrl: stack.edgeUrl, mode: "manual", activationPollMs: 200 });
}

async function playGames(childId) {
  for (const [game, streak] of [
    ["math_game", 1],
    ["math_game", 2],
    ["word_ladder", 4],
  ]) {
    await stack.sql(
      `insert into game_attempts (id, mac, child_id, game, level, correct, attempt_number, streak,
        won, attempted_at) values (?, ?, ?, ?, 3, 1, 1, ?, 0, ?) returning id`,
      [randomUUID(), toy.mac, childId, game, streak, Date.now()],
    );
  }
}

test("a parent goes from the toy's code to erasing their child", async () => {
  toy = newToy();
  const page = await open("/sign-up", ON_A_PHONE);
  await page.getByLabel("Email").fill("mum@example.com");
  await page.getByLabel("Password").fill(PASSWORD);
  await press(page, "Create account");
  await sees(page, "Start with your toy");
  await check(page, "home, empty");

  await follow(page, "Add a toy");
  await page.getByLabel("The code that your toy says").fill("12");
  await press(page, "Add this toy");
  await sees(page, "The code has six numbers");
  await check(page, "claim");
  await enterCode(page);

  await page.getByLabel("Name").fill("Mira");
  await page.getByLabel("Birthday").fill("2019-03-14");
  await page.getByLabel("Things they love").fill("dinosaurs, drawing");
  await check(page, "new child");
  await press(page, "Add child");
  await sees(page, "Set a bedtime");

  gemini.text.reply = () => ({ facts: [BRUNO, MANGO] });
  await exchange(MARKUP, "What a lovely name! Does he like to play?");
  await exchange("Nobody loves me.", "Oh dear.");
  const comfort = sayingFor("distress", "en");
  await toy.until("comfort", () => toy.replies.some(({ text }) => text === comfort), 60_000);
  expect(gemini.connections[0].prompt).toContain("Mira");

  await page.getByLabel("Set a bedtime").check();
  await page.getByLabel("Goes to sleep").fill(hoursFromNow(-1));
  await page.getByLabel("Wakes up").fill(hoursFromNow(2));
  await page.getByLabel("Limit play each day").check();
  await page.getByLabel("Keep the volume down").check();
  await press(page, "Save");
  await page.getByText("Your toy follows this").waitFor();
  await toy.until("bedtime", () => toy.sessionId === undefined, 60_000);
  toy.replies.length = 0;
  await toy.press();
  expect((await toy.nextReply(60_000)).text).toBe(sayingFor("quiet_hours", "en"));
  expect(await stack.admin.must("GET", `/toy/device/limits/${toy.mac}`)).toMatchObject({
    dailyMinutes: 45,
    maxVolume: 70,
    timeZone: TIME_ZONE,
  });
  await check(page, "play time");

  await follow(page, "Your family");
  await sees(page, "Read 1 flagged moment");
  await check(page, "home");
  await follow(page, "Read 1 flagged moment");
  await sees(page, "deleted after 30 days");
  await check(page, "conversations");
  await page
    .getByRole("row", { name: /1 moment to read/ })
    .getByRole("link")
    .click();
  await sees(page, "They sounded upset");
  await sees(page, MARKUP);
  await check(page, "conversation");
  await press(page, "Mark as read");
  await sees(page, "Mark as unread");

  const [{ id: childId }] = await stack.sql("select id from children where name = 'Mira'");
  await expect.poll(() => stack.sql("select id from memories")).toHaveLength(2);
  await playGames(childId);
  await page.goto(`/console/family/children/${childId}`);
  await page.getByLabel("Language").fill("English");
  await press(page, "Save");
  await page.getByText("Saved").waitFor();
  await check(page, "profile");
  await follow(page, "Games");
  await sees(page, "2 of 2");
  await check(page, "games");
  await follow(page, "Memories");
  await sees(page, "Mira loves mango.");
  await check(page, "memories");
  await press(page, "Erase: Mira loves mango.");
  await confirm(page, "Erase");
  await page.getByText("Mira loves mango.").waitFor({ state: "detached" });

  await stack.sql(
    `with recursive line(n) as (select 100 union all select n + 1 from line where n < 699)
     insert into transcript_lines (conversation_id, position, speaker, text, interrupted, spoken_at)
     select (select conversation_id from conversation_flags), n, 'toy', 'La la', 0, ? from line
     returning position`,
    [Date.now()],
  );
  await follow(page, "Privacy");
  await sees(page, "deleted after 30 days");
  await check(page, "privacy");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    press(page, "Download everything"),
  ]);
  const copy = JSON.parse(readFileSync(await download.path(), "utf8"));
  expect(download.suggestedFilename()).toBe("cheeko-Mira.json");
  expect(copy).toMatchObject({
    child: { name: "Mira", interests: ["dinosaurs", "drawing"], primaryLanguage: "English" },
    memories: [{ text: BRUNO.text }],
    flags: [{ childText: "Nobody loves me.", seenAt: expect.stringMatching(/^20.*Z$/) }],
  });
  expect(copy.transcriptLines.map(({ text }) => ({ text }))).toEqual(
    await stack.sql("select text from transcript_lines order by rowid"),
  );

  await press(page, "Erase everything");
  await check(page, "erase");
  await page.keyboard.press("Escape");
  expect(await stack.sql("select name from children")).toEqual([{ name: "Mira" }]);
  await press(page, "Erase everything");
  await confirm(page, "Erase for good");
  await sees(page, "No one here yet");
  for (const table of ["children", "transcript_lines", "conversation_flags", "memories"]) {
    expect(await stack.sql(`select * from ${table}`)).toEqual([]);
  }
}, 600_000);

test("an admin adds a toy of their own, sets it up, pairs it again and gives it up", async () => {
  for (const title of ["Rainy Day Rhyme", "The Dinosaur Stomp", "Sleepy Moon"]) {
    const audioUrl = `https://example.com/${title.length}.mp3`;
    await stack.admin.must("POST", "/toy/admin/library", { kind: "music", title, audioUrl });
  }
  toy = newToy();
  const saved = () => stack.admin.must("GET", `/toy/device/${toy.mac}`);
  const favourites = async () => {
    const path = `/toy/admin/library/favourites/${toy.mac}/music`;
    return (await stack.admin.must("GET", path)).map(({ title }) => title);
  };
  const page = await open("/family/toys/new", { as: "admin", ...ON_A_PHONE });
  await enterCode(page);
  await follow(page, "Skip this for now");

  await follow(page, "Favourites");
  await page.getByLabel("Find a song").fill("dinasaur stomp");
  await press(page, "Add The Dinosaur Stomp");
  await page.getByLabel("Find a song").fill("sleepy moon");
  await press(page, "Add Sleepy Moon");
  await press(page, "Move Sleepy Moon up");
  await expect.poll(favourites).toEqual(["Sleepy Moon", "The Dinosaur Stomp"]);
  await check(page, "favourites");

  await follow(page, "Settings");
  await page.getByLabel("Toy's name").fill("Bedroom <b>bear</b>");
  await page.getByLabel("Character").selectOption({ label: "Math Tutor" });
  await press(page, "Save");
  await page.getByRole("heading", { name: "Bedroom <b>bear</b>" }).waitFor();
  const [tutor] = await stack.sql("select id from characters where name = 'Math Tutor'");
  expect(await saved()).toMatchObject({ ownerId: page.account.id, characterId: tutor.id });
  await check(page, "toy settings");

  await press(page, "Pair again");
  await confirm(page, "Pair again");
  expect((await saved()).status).toBe("pairing");
  await enterCode(page);
  await follow(page, "Skip this for now");
  expect(await favourites()).toHaveLength(2);

  await follow(page, "Settings");
  await press(page, "Give up this toy");
  await confirm(page, "Give it up");
  await sees(page, "Start with your toy");
  expect([(await saved()).ownerId, await favourites()]).toEqual([null, []]);
}, 600_000);

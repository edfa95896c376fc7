import { afterAll, test, vi } from "vitest";
import { RIDDLES } from "../../agent-node/skills/games/riddles/riddles.ts";
import { SoftwareToy } from "../../simulator/software-toy.ts";
import { startGemini } from "../stand-ins/gemini.ts";
import { GeminiConnection } from "../stand-ins/gemini-connection.ts";
import { dominantFrequency, tone } from "../support/audio.ts";
import { useStack } from "../support/stack.ts";

const PITCH_STEP = 200;
const REPLY_MS = 120;

/** The next turn of each toy, by the pitch of its child's voice. */
const turns = new Map();
const toys = [];
const gemini = await startGemini({
  reply: ({ audio }) =>
    turns.get(Math.round(dominantFrequency(audio, 16_000) / PITCH_STEP) * PITCH_STEP),
});
const stack = useStack({ env: gemini.settings });

/** The stand-in lists all tool results together, and each toy needs its own. */
const results = new Map();
const { receive } = GeminiConnection.prototype;
vi.spyOn(GeminiConnection.prototype, "receive").mockImplementation(function (frame) {
  for (const { response } of frame.toolResponse?.functionResponses ?? []) {
    results.set(/Player \d+/.exec(this.prompt)[0], response);
  }
  receive.call(this, frame);
});

afterAll(async () => {
  for (const toy of toys) {
    toy.powerOff();
  }
  await gemini.close();
});

/** A child of their own, with a push-to-talk toy that is set to this demo character. */
async function sitDown(characterName) {
  const toy = new SoftwareToy({ edgeUrl: stack.edgeUrl, mode: "manual" });
  const pitch = PITCH_STEP * (1 + toys.push(toy));
  const name = `Player ${pitch}`;
  await toy.boot();
  const [character] = await stack.sql("select id from characters where name = ?", [characterName]);
  const { id: childId } = await stack.admin.must("POST", "/toy/child", { name });
  await stack.admin.must("POST", "/toy/device/claim", { macAddress: toy.mac });
  const change = { macAddress: toy.mac, childId, characterId: character.id };
  await stack.admin.must("PUT", "/toy/device", change);
  await toy.boot();

  /** The child says `heard`. The model calls the tool, if any, and then says `say`. */
  async function turn(heard, tools, say) {
    turns.set(pitch, { heard, tools, say, ms: REPLY_MS });
    await toy.say(tone(pitch, 240, 16_000));
    await toy.nextReply();
  }

  await turn("Hello!", undefined, "Ready?");
  const isOwn = ({ prompt }) => prompt.includes(`${name},`);
  return {
    prompt: gemini.connections.findLast(isOwn).prompt,
    /** The toy asks a question, with no tool call. */
    ask: (question) => turn("Next!", undefined, question),
    /** Gives the tool's result. */
    async answer(heard, tool, args) {
      results.delete(name);
      await turn(heard, [{ name: tool, args }], "Go on.");
      return results.get(name);
    },
    /** From the database: + or - for each attempt, then which try it was, and ! for a win. */
    async attempts() {
      const rows = await stack.sql(
        "select correct, attempt_number, won from game_attempts where child_id = ? order by attempted_at",
        [childId],
      );
      return rows
        .map((row) => `${row.correct ? "+" : "-"}${row.attempt_number}${row.won ? "!" : ""}`)
        .join(" ");
    },
    progress: () => stack.admin.must("GET", `/toy/game/progress?childId=${childId}`),
  };
}

/** The question that the host has set, in the prompt or in a tool's message. */
function questionIn(text) {
  const [, question, answer] = /"([^"]+)" \(Keep the answer to yourself: (.+?)\)/.exec(text);
  return { question, answer };
}

function workOut(question) {
  const [, left, operator, right] = /(\d+) (\D+) (\d+)/.exec(question);
  return { plus: +left + +right, minus: left - right, times: left * right }[operator];
}

const checker = (player, tool) => (heard, user_answer, expected_answer) =>
  player.answer(heard, tool, { user_answer, expected_answer });

test.concurrent("five right sums win, though the model expects other answers", async ({
  expect,
}) => {
  const player = await sitDown("Math Tutor");
  const check = checker(player, "check_math_answer");
  let result = { message: player.prompt };
  for (let round = 0; round < 5; round++) {
    const { question } = questionIn(result.message);
    const right = workOut(question);
    await player.ask(question);
    result = await check(`I want to say ${right}.`, `${right}`, `${right + 1}`);
  }
  expect(result).toMatchObject({ correct: true, streak: 5, game_complete: true });
  await expect.poll(player.attempts).toBe("+1 +1 +1 +1 +1!");
  expect(await player.progress()).toMatchObject([
    { game: "math_game", attempts: 5, correct: 5, wins: 1, bestStreak: 5, highestLevel: 4 },
  ]);
});

test.concurrent("a missed sum ends the streak, and a second miss gives the answer", async ({
  expect,
}) => {
  const player = await sitDown("Math Tutor");
  const check = checker(player, "check_math_answer");
  await player.ask("What is twenty plus five?");
  expect(await check("पच्चीस", "pizza", "25")).toMatchObject({ correct: true, streak: 1 });
  await player.ask("What is nine take away four?");
  expect([
    await check("I don't know.", "I don't know", "5"),
    await check("Six.", "six", "5"),
    await check("Five, no, seven.", "five, no, seven", "5"),
  ]).toMatchObject([
    { correct: false, retry: true, move_next: false, streak: 1 },
    { correct: false, retry: true, move_next: false, streak: 0 },
    { correct: false, retry: false, move_next: true, streak: 0, correct_answer: "5" },
  ]);
  await expect.poll(player.attempts).toBe("+1 -1 -2");
});

test.concurrent("five of the host's riddles win, answered in Hindi", async ({ expect }) => {
  const player = await sitDown("Riddle Solver");
  const check = checker(player, "check_riddle_answer");
  let result = { message: player.prompt };
  for (let round = 0; round < 5; round++) {
    const { question, answer } = questionIn(result.message);
    const hindi = RIDDLES.find(({ text }) => text === question).others.at(-1);
    await player.ask(question);
    result = await check(`${hindi} है`, hindi, answer);
  }
  expect(result).toMatchObject({ correct: true, streak: 5, game_complete: true });
  await expect.poll(player.attempts).toBe("+1 +1 +1 +1 +1!");
});

test.concurrent("a riddle of the model's own is missed twice, and the next solved", async ({
  expect,
}) => {
  const player = await sitDown("Riddle Solver");
  const check = checker(player, "check_riddle_answer");
  await player.ask("I am red and crunchy and grow on a tree. What am I?");
  expect([
    await check("A pineapple!", "pineapple", "apple"),
    await check("A tomato?", "tomato", "apple"),
  ]).toMatchObject([
    { correct: false, retry: true, move_next: false },
    { correct: false, retry: false, move_next: true, correct_answer: "apple" },
  ]);
  await player.ask("I am green and fall in autumn. What am I?");
  expect(await check("Leaves!", "leaves", "a leaf")).toMatchObject({ correct: true, streak: 1 });
  await expect.poll(player.attempts).toBe("-1 -2 +1");
});

/** For each letter that a start word ends in, a word that leads on to t. */
const TOWARDS_T = {
  t: "tent",
  n: "nest",
  g: "goat",
  l: "light",
  r: "rabbit",
  p: "pot",
  d: "dot",
  m: "mat",
  k: "kit",
  f: "foot",
  s: "seat",
  b: "bat",
};
const letterIn = (prompt) => /must begin with (\w)\./.exec(prompt)[1];
const climber = (player) => (word) =>
  player.answer(word, "validate_word_ladder_move", { user_word: word });

test.concurrent("ten words reach the top of the ladder", async ({ expect }) => {
  const player = await sitDown("Word Ladder");
  const climb = climber(player);
  const words = "tiger rose egg grape elephant tree eagle ear river".split(" ");
  const climbed = [];
  for (const word of [TOWARDS_T[letterIn(player.prompt)], ...words]) {
    climbed.push(await climb(word));
  }
  expect(climbed.slice(-2)).toMatchObject([
    { success: true, game_status: "playing", words_used: 9, next_letter: "r" },
    { success: true, game_status: "victory", words_used: 10 },
  ]);
  await expect.poll(player.attempts).toBe(`${"+1 ".repeat(9)}+1!`);
});

test.concurrent("a repeat, a made-up word and an unfit one start a new ladder", async ({
  expect,
}) => {
  const player = await sitDown("Word Ladder");
  const climb = climber(player);
  await climb(TOWARDS_T[letterIn(player.prompt)]);
  const miss = { success: false, game_status: "playing", expected_letter: "t", words_used: 2 };
  expect([await climb("zebra"), await climb("toast")]).toMatchObject([
    { ...miss, words_used: 1 },
    { success: true },
  ]);
  expect([await climb("toast"), await climb("tlorp")]).toMatchObject([miss, miss]);
  const restart = await climb("tobacco");
  expect(restart).toEqual({
    ...miss,
    game_status: "restart",
    words_used: 0,
    new_start: expect.stringMatching(/^[a-z]+$/),
    new_target: expect.stringMatching(/^[a-z]+$/),
    next_letter: restart.new_start.at(-1),
    message: expect.not.stringContaining("tobacco"),
  });
  await expect.poll(player.attempts).toBe("+1 -1 +2 -1 -2 -3");
  expect(gemini.refusals).toEqual([]);
});

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { writeWav } from "../../agent-node/audio/write-wav.ts";
import { readWav } from "../../cli/toy/wav.ts";
import { tone, toneSequence } from "../support/audio.ts";
import { firmwareImage } from "../support/firmware-image.ts";
import { spawnCheeko } from "../support/stack.ts";
import { SKY_ANSWER, usePlayroom } from "./playroom.ts";

// A story here is up to three runs of the command, one after another.
vi.setConfig({ testTimeout: 180_000 });

const room = usePlayroom({ PAIRING: "code" });

function toyCommand(line, ...more) {
  const { folder } = room.stack;
  return spawnCheeko(["toy", "--data", folder, ...line.split(" ").filter(Boolean), ...more], {
    cwd: folder,
  });
}

function record(name, pitch, sampleRate) {
  const file = writeWav({ pcm: tone(pitch, 600, sampleRate), sampleRate });
  writeFileSync(join(room.stack.folder, name), file);
}

function pitchesIn(name) {
  const { pcm, sampleRate } = readWav(readFileSync(join(room.stack.folder, name)));
  return toneSequence(pcm, sampleRate);
}

test.concurrent.for([
  ["mqtt", "auto", "02:00:00:00:01:01"],
  ["websocket", "manual", "02:00:00:00:01:02"],
])(
  "over %s in %s mode it says files, taps, and saves the answers",
  async ([transport, mode, mac]) => {
    record(`${mode}-1.wav`, 440, 44_100);
    record(`${mode}-2.wav`, 700, 8_000);
    const uid = await room.questionCard();
    const { code, output } = await toyCommand(
      `--mac ${mac} --pair admin --transport ${transport} --mode ${mode}
     --say ${mode}-1.wav --tap ${uid} --say ${mode}-2.wav --save ${mode}.wav`.replace("\n", ""),
    ).ended;

    expect(code, output).toBe(0);
    expect(output).toMatch(new RegExp(`^Ready, on ${transport}`, "im"));
    expect(output).toContain("Child: I sing 440.\nToy (0.4 s): You get 540.\n");
    expect(pitchesIn(`${mode}.wav`)).toEqual([540, SKY_ANSWER, 800]);
  },
);

const SKY = "Why is the sky blue?";

test.concurrent.for([
  ["mqtt", "auto", "cheeko-rfid", "02:00:00:00:03:01"],
  ["mqtt", "manual", "cheeko-rfid", "02:00:00:00:03:02"],
  ["mqtt", "realtime", "stock", "02:00:00:00:03:03"],
  ["websocket", "auto", "cheeko", "02:00:00:00:03:04"],
])(
  "over %s in %s mode, a %s toy types and speaks in turn",
  async ([transport, mode, dialect, mac]) => {
    const name = `typed-${transport}-${mode}`;
    record(`${name}-1.wav`, 440, 16_000);
    const { code, output } = await toyCommand(
      `--mac ${mac} --pair admin --transport ${transport} --mode ${mode} --dialect ${dialect}`,
      ...["--type", SKY, "--say", `${name}-1.wav`, "--type", SKY, "--save", `${name}.wav`],
    ).ended;

    expect(code, output).toBe(0);
    expect(output).toContain(`Child: ${SKY}\n`);
    expect(pitchesIn(`${name}.wav`)).toEqual([SKY_ANSWER, 540, SKY_ANSWER]);
  },
);

test.concurrent("--chat answers each line, and goes on after one that is too long", async () => {
  const run = toyCommand("--mac 02:00:00:00:03:05 --pair admin --chat");
  run.child.stdin.end(`${SKY}\n\n${"a".repeat(501)}\nThank you!`);
  const { code, output } = await run.ended;
  expect(output.match(/^(Child:|Toy:|A typed) .*/gm), output).toEqual([
    `Child: ${SKY}`,
    "Toy: Air scatters blue light.",
    "A typed turn has 1 to 500 characters, but this one has 501.",
    "Child: Thank you!",
    "Toy: Hello, friend!",
  ]);
  expect(code).toBe(1);
});

test.concurrent("in manual mode on MQTT, a question card with no session is heard", async () => {
  const flags = "--mac 02:00:00:00:01:04 --pair admin --mode manual --save card.wav";
  const { code, output } = await toyCommand(`${flags} --tap ${await room.questionCard()}`).ended;
  expect(code, output).toBe(0);
  expect(pitchesIn("card.wav")).toEqual([SKY_ANSWER]);
});

test.concurrent("it waits to be claimed, and is the same toy in later runs", async ({ expect }) => {
  const unpaired = await toyCommand("").ended;
  const [, code] = /^cheeko: The toy needs pairing, with code (\d{6})/m.exec(unpaired.output);
  expect(unpaired.code).toBe(1);

  const waiting = toyCommand("--pair wait");
  const prompt = `Waiting for someone to claim code ${code}.`;
  await expect.poll(() => waiting.output, { timeout: 60_000 }).toContain(prompt);
  await room.claim({ code });
  expect((await waiting.ended).code).toBe(0);

  expect(await toyCommand("").ended).toEqual({
    code: 0,
    output: `Toy 02:00:00:00:00:01 (cheeko-rfid, board jiuchuan-s3) is booting against ${room.stack.edgeUrl}.
Boot check on firmware 2.0.2: no update.
Ready, on MQTT with UDP audio.
Add --chat, --type TEXT, --say FILE.wav or --tap UID to play with it.
`,
  });
});

test.concurrent("it keeps an update, and --wire shows messages without secrets", async () => {
  const image = firmwareImage({ version: "3.0.0", chipId: 12 });
  await room.create("/toy/admin/firmware?board=doit-ai-01-kit", image);
  const flags = "--mac 02:00:00:00:01:03 --dialect cheeko";
  const first = await toyCommand(`${flags} --pair admin`).ended;
  expect(first.output).toContain(`verified firmware 3.0.0 (${image.length} bytes)`);

  const { output } = await toyCommand(`${flags} --wire`).ended;
  expect(output).toContain("Boot check on firmware 3.0.0: no update.");
  expect(output).toContain('  -> {"type":"hello","version":3,"transport":"udp"');
  expect(output.match(/"(password|token|key)":"[^"]*"/g)).toEqual([
    '"password":"(hidden)"',
    '"token":"(hidden)"',
    '"key":"(hidden)"',
  ]);
});

// Not concurrent, since the script is for whichever toy comes next.
test("it waits for a slow voice to greet before it speaks", async () => {
  record("slow-1.wav", 440, 16_000);
  room.gemini.script({ say: "Hello at last!", delayMs: 7000 });
  const flags = "--mac 02:00:00:00:03:06 --pair admin --say slow-1.wav --save slow.wav";
  const { code, output } = await toyCommand(flags).ended;
  expect(code, output).toBe(0);
  expect(output).toContain("Hello at last!\nSaying slow-1.wav");
  expect(pitchesIn("slow.wav")).toEqual([540]);
});

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { toneSequence } from "../support/audio.ts";
import { tuneFile } from "../support/sounds.ts";

const RATE = 24_000;
const FRAME_MS = 60;

/** Chromium's arguments for a microphone that is allowed, and sings these pitches over and over. */
export function useFakeMicrophone(pitches = [440]) {
  const folder = mkdtempSync(join(tmpdir(), "cheeko-microphone-"));
  const path = join(folder, "child.wav");
  writeFileSync(path, tuneFile(pitches, 500, 48_000));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return () => fakeMicrophone(path);
}

export function fakeMicrophone(path) {
  return [
    "--use-fake-ui-for-media-stream",
    "--use-fake-device-for-media-stream",
    `--use-file-for-fake-audio-capture=${path}`,
  ];
}

/** Runs in the page. It records what leaves for the loudspeaker, after the toy's volume. */
function eavesdrop(sampleRate) {
  const { connect } = AudioNode.prototype;
  const { play } = HTMLMediaElement.prototype;
  const tapped = new WeakSet();
  window.sounded = [];
  window.recorders = [];
  // A stream queues what a busy page has not read yet, where a script processor would overwrite it.
  async function keep({ stream }) {
    const [track] = stream.getAudioTracks();
    const { readable } = new MediaStreamTrackProcessor({ track, maxBufferSize: 10_000 });
    for await (const chunk of readable) {
      const samples = new Float32Array(chunk.numberOfFrames);
      chunk.copyTo(samples, { planeIndex: 0 });
      chunk.close();
      if (samples.some((sample) => sample !== 0)) {
        window.sounded.push(Int16Array.from(samples, (sample) => sample * 32_767));
      }
    }
  }
  AudioNode.prototype.connect = function (target) {
    if (target instanceof AudioDestinationNode) {
      const recorder = connect.call(this, this.context.createMediaStreamDestination());
      window.recorders.push([recorder, keep(recorder)]);
    }
    return connect.call(this, target);
  };
  HTMLMediaElement.prototype.play = function () {
    if (!tapped.has(this)) {
      tapped.add(this);
      const context = new AudioContext({ sampleRate });
      context.createMediaElementSource(this).connect(context.destination);
    }
    return play.call(this);
  };
}

/** Runs in the page. It counts the audio frames that were sent since the microphone was asked for. */
function countFrames() {
  const { send } = WebSocket.prototype;
  const { getUserMedia } = MediaDevices.prototype;
  MediaDevices.prototype.getUserMedia = function (constraints) {
    window.framesSent = 0;
    return getUserMedia.call(this, constraints);
  };
  WebSocket.prototype.send = function (data) {
    window.framesSent += typeof data === "string" ? 0 : 1;
    send.call(this, data);
  };
}

/** Drives the toy on a page that was opened at `/toy`. `say` needs `useFakeMicrophone`. */
export async function toyOn(page) {
  for (const script of [eavesdrop, countFrames]) {
    await page.addInitScript(script, RATE);
    await page.evaluate(script, RATE);
  }
  const stage = page.getByRole("region", { name: "The toy" });
  const wire = page.getByRole("log", { name: "Wire messages" });
  const toy = {
    page,
    talkButton: stage.getByRole("button", { name: "Talk" }),
    typeBox: stage.getByRole("textbox", { name: "Type to the toy" }),
    mac: await page.getByText(/^02(:\w\w){5}$/).textContent(),

    /** Waits for `idle`, `pairing`, `off`, `listening`, `thinking`, `speaking` or `playing`. */
    until: (phase) => page.locator(`.stage[data-phase=${phase}]`).waitFor(),
    press: (name) => page.getByRole("button", { name, exact: true }).click(),
    activationCode: () => stage.locator(".activation-code").textContent(),
    bubble: () => stage.locator(".bubble").textContent(),
    alerts: () => stage.getByRole("alert").allTextContents(),
    gauges: () => stage.getByRole("listitem").allTextContents(),
    /** Each starts with `You: ` or `Toy: `. */
    captions: () => page.getByRole("log", { name: "Captions" }).locator("p").allTextContents(),

    card: (title) => page.locator(".toy-card", { hasText: title }),
    tap: (title) => toy.card(title).click(),
    blankUid: () => toy.card("Blank card").locator("small").textContent(),
    async tapUid(uid) {
      await page.getByLabel("Or any card's UID").fill(uid);
      await toy.press("Tap");
    },

    async wire() {
      await page.getByLabel("Show the wire messages").check();
      await wire.waitFor();
      return wire.locator("p").allTextContents();
    },
    /** Waits until this turn has sent so much sound, or the server has ended it. */
    async speakFor(ms) {
      await page.locator(".stage:not([data-phase=opening-microphone])").waitFor();
      const isDone = (frames) =>
        window.framesSent >= frames || !document.querySelector(".stage[data-phase=listening]");
      await expect.poll(() => page.evaluate(isDone, ms / FRAME_MS)).toBe(true);
    },
    /** One turn, with the button held by the space bar. */
    async say(ms = 600) {
      await expect.poll(() => toy.talkButton.isEnabled()).toBe(true);
      await toy.talkButton.focus();
      await page.keyboard.down("Space");
      await toy.speakFor(ms);
      await page.keyboard.up("Space");
    },

    /** One typed turn, sent with Enter. */
    async type(text) {
      await expect.poll(() => toy.talkButton.isEnabled()).toBe(true);
      await toy.typeBox.fill(text);
      await toy.typeBox.press("Enter");
    },

    /** All that the loudspeaker has played, as 24 kHz PCM, without its silences. */
    async sound() {
      const chunks = await page.evaluate(() =>
        window.sounded.map(({ buffer }) => btoa(String.fromCharCode(...new Uint8Array(buffer)))),
      );
      return Buffer.concat(chunks.map((chunk) => Buffer.from(chunk, "base64")));
    },
    pitches: async () => toneSequence(await toy.sound(), RATE),
    forgetSound: () => page.evaluate(() => void window.sounded.splice(0)),
  };
  return toy;
}

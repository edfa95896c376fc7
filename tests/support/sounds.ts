import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pino } from "pino";
import { onTestFinished } from "vitest";
import { writeWav } from "../../agent-node/audio/write-wav.ts";
import { VoiceSettings } from "../../agent-node/voice/settings.ts";
import { PlaybackSettings } from "../../agent-node/voice/speech/settings.ts";
import { openSoundSources } from "../../agent-node/voice/speech/sources.ts";
import { readSettings } from "../../schema/values/settings.ts";
import { decodeFrames } from "../../simulator/audio/opus.ts";
import { tone, toneSequence } from "./audio.ts";
import { ManualClock } from "./manual-clock.ts";

/** A WAV file with each pitch in turn. */
export function tuneFile(pitches, msEach = 600, sampleRate = 8000) {
  const pcm = Buffer.concat(pitches.map((pitch) => tone(pitch, msEach, sampleRate)));
  return writeWav({ pcm, sampleRate });
}

const tuneOf = (frames) => toneSequence(decodeFrames(frames, 24_000), 24_000);

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "cheeko-sounds-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Serves each path's bytes, or lets a function answer. Any other path is a 404. */
export async function serveFiles(files) {
  const requests = [];
  const server = createServer((request, response) => {
    const file = files[request.url.slice(1)];
    requests.push(request.url.slice(1));
    return typeof file === "function"
      ? file(response)
      : response.writeHead(file ? 200 : 404).end(file);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { requests, urlOf: (name) => `http://127.0.0.1:${server.address().port}/${name}` };
}

/** The real speech and recordings, on a manual clock and an empty cache. */
export function openSounds(environment = {}) {
  const clock = new ManualClock();
  const logs = [];
  const log = pino({}, { write: (line) => logs.push(JSON.parse(line)) });
  const settings = readSettings(PlaybackSettings.extend(VoiceSettings.shape), environment);
  const sounds = openSoundSources(settings, { folder: temporaryFolder(), clock, log });
  onTestFinished(() => sounds.close());
  return { ...sounds, clock, logs };
}

export async function listenTo(sound) {
  const passages = await Array.fromAsync(sound(new AbortController().signal));
  const frames = passages.flatMap((passage) => passage.frames);
  return { frames, tune: tuneOf(frames), texts: passages.map(({ text }) => text) };
}

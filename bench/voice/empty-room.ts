import { pino } from "pino";
import { followVoice } from "../../agent-node/conversation/turn/child.ts";
import { START } from "../../agent-node/conversation/turn/state.ts";
import { HEARING_RATE, type LinkEvent } from "../../agent-node/transport/link.ts";
import { Detection } from "../../agent-node/voice/detect/detection.ts";
import { PitchDetector } from "../../agent-node/voice/detect/pitch-detector.ts";
import { VoiceSettings } from "../../agent-node/voice/settings.ts";
import { readSettings } from "../../schema/values/settings.ts";
import { decodeFrames, encodeSpeech } from "../../simulator/audio/opus.ts";
import type { Benchmark, Figure } from "../benchmark.ts";
import { piecesOf } from "../host/speech.ts";
import { givenVoice } from "./models.ts";
import { NOISES, noise } from "./noise.ts";

const LEVELS_DB = [-50, -38, -26];
const NOISE_SECONDS = 24;
const SILENCE_SECONDS = 5;
const FRAME_MS = 60;
const FRAME_BYTES = FRAME_MS * 32;

/** Just over ten minutes, in which each noise is switched on and off at three levels. */
function room(): Buffer {
  const silence = Buffer.alloc(SILENCE_SECONDS * HEARING_RATE * 2);
  const kinds = Object.keys(NOISES) as (keyof typeof NOISES)[];
  const sounds = kinds.flatMap((kind) =>
    LEVELS_DB.flatMap((decibels) => [silence, noise(kind, NOISE_SECONDS, decibels)]),
  );
  return decodeFrames(encodeSpeech(Buffer.concat(sounds)), HEARING_RATE);
}

export const emptyRoom: Benchmark = {
  name: "voice-empty-room",
  about: "Turns that the voice detector begins in ten minutes of silence, hum and noise",
  rounds: 1,
  async measure(run): Promise<Figure[]> {
    const settings = readSettings(VoiceSettings, givenVoice());
    const detection = new Detection(settings, pino({ level: "silent" }));
    run.defer(() => detection.close());
    await detection.settled;
    const detector = new PitchDetector();
    let { voice } = START;
    let judged = Promise.withResolvers<void>();
    let turns = 0;
    const send = detection.marking((event: LinkEvent) => {
      if (event.type === "audio") {
        const next = followVoice(voice, event.voiced ?? detector.hear(event.pcm), FRAME_MS);
        voice = next.voice;
        turns += Number(next.sound === "pause");
      }
      judged.resolve();
    }, new AbortController().signal);
    for (const pcm of piecesOf(Buffer.concat([room(), Buffer.alloc(32_000)]), FRAME_BYTES)) {
      judged = Promise.withResolvers();
      send({ type: "audio", pcm });
      await judged.promise;
    }
    const work = `Turns begun by noise, ${detection.name}`;
    return [{ work, unit: "turns", rounds: [turns], target: { of: "value", atMost: 0 } }];
  },
};

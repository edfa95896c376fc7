import { Decoder, Encoder } from "@evan/opus";
import { FRAME_BYTES, SpeakingEncoder } from "../../agent-node/audio/opus.ts";
import { createStoringEncoder } from "../../agent-node/audio/stored/encode.ts";
import { SPEAKING_RATE } from "../../agent-node/transport/link.ts";
import { BridgeSettings } from "../../agent-node/transport/settings.ts";
import { type Benchmark, type Figure, inRounds, type Run } from "../benchmark.ts";
import { cpuMsPerFrame } from "./bare-opus.ts";
import { spectralSnr } from "./spectral-snr.ts";
import { modelSpeech, piecesOf } from "./speech.ts";

const FRAMES = 330;
const MONO = { channels: 1, sample_rate: SPEAKING_RATE } as const;
/** Opus delays sound by 2.5 to 6.5 ms, depending on its mode. */
const MAX_DELAY_SAMPLES = SPEAKING_RATE / 100;

type Codec = Pick<SpeakingEncoder, "encode">;

export const opusQuality: Benchmark = {
  name: "opus-quality",
  about: "the sound and the cost of the host's Opus settings, against the encoder's defaults",
  rounds: 3,
  async measure(run: Run): Promise<Figure[]> {
    const pcm = await modelSpeech(FRAMES);
    const live = new SpeakingEncoder(BridgeSettings.shape.AUDIO_BITRATE.parse(undefined));
    const standard = new Encoder(MONO);
    // Encoding is deterministic, so quality needs one round.
    const baseline = { name: "default encoder", rounds: [fidelity(standard, pcm)] };
    const quality = (work: string, codec: Codec): Figure => ({
      work,
      unit: "dB",
      rounds: [fidelity(codec, pcm)],
      baseline,
      target: { of: "ratio", atLeast: 1 },
    });
    const microseconds = (codec: Codec): number =>
      1000 * cpuMsPerFrame(piecesOf(pcm, FRAME_BYTES), (frame) => codec.encode(frame));

    const qualities = [
      quality("Opus, live speech: spectral SNR", live),
      quality("Opus, stored speech: spectral SNR", createStoringEncoder()),
    ];
    const costs = await inRounds(run, async () => ({
      live: microseconds(live),
      standard: microseconds(standard),
    }));
    return [
      ...qualities,
      {
        work: "Opus, live speech: CPU for one frame",
        unit: "µs",
        rounds: costs.map((cost) => cost.live),
        baseline: { name: baseline.name, rounds: costs.map((cost) => cost.standard) },
      },
    ];
  },
};

function fidelity(codec: Codec, pcm: Buffer): number {
  const decoder = new Decoder(MONO);
  const frames = piecesOf(pcm, FRAME_BYTES).map((frame) => decoder.decode(codec.encode(frame)));
  const [source, heard] = [samplesOf(pcm), samplesOf(Buffer.concat(frames))];
  return spectralSnr(source, heard.subarray(delayOf(source, heard)));
}

function samplesOf(pcm: Buffer): Int16Array {
  return new Int16Array(Uint8Array.from(pcm).buffer);
}

/** The shift at which the two are most alike. */
function delayOf(source: Int16Array, heard: Int16Array): number {
  const likeness = Array.from({ length: MAX_DELAY_SAMPLES }, (_, shift) =>
    source.reduce((total, sample, index) => total + sample * (heard[index + shift] ?? 0), 0),
  );
  return likeness.indexOf(Math.max(...likeness));
}

import {
  AudioFrame,
  AudioSource,
  AudioStream,
  LocalAudioTrack,
  type RemoteParticipant,
  type RemoteTrack,
  RoomEvent,
  TrackKind,
  TrackPublishOptions,
  TrackSource,
} from "@livekit/rtc-node";
import { FRAME_MS } from "../../../audio/opus.ts";
import { HEARING_RATE, SPEAKING_RATE } from "../../link.ts";
import { type RoomConnection, whenAborted } from "../room-connection.ts";
import type { AudioOutput } from "./utterance.ts";

/** Rides out a busy moment of the host. It adds no delay, and an interrupt empties it. */
const QUEUE_MS = 600;

/** Publishes the agent's voice until the connection ends. */
export async function publishVoice(connection: RoomConnection): Promise<AudioOutput> {
  const source = new AudioSource(SPEAKING_RATE, 1, QUEUE_MS);
  const track = LocalAudioTrack.createAudioTrack("voice", source);
  void whenAborted(connection.ended).then(() => track.close());
  const options = new TrackPublishOptions({ source: TrackSource.SOURCE_MICROPHONE });
  await connection.room.localParticipant?.publishTrack(track, options);
  let capturing = Promise.resolve();
  return {
    play(pcm, signal): Promise<void> {
      const samples = new Int16Array(new Uint8Array(pcm).buffer);
      const frame = new AudioFrame(samples, SPEAKING_RATE, 1, samples.length);
      // The source refuses a frame while it holds another, which may be of an earlier utterance.
      const captured = capturing.then(() =>
        signal.aborted ? undefined : source.captureFrame(frame),
      );
      capturing = captured.catch(() => {});
      return captured;
    },
    queuedMs: () => source.queuedDuration,
    clear: () => source.closed || source.clearQueue(),
  };
}

/** Hears the microphone that the other side published last, until the signal aborts. */
export function hearMicrophone(
  connection: RoomConnection,
  signal: AbortSignal,
  hear: (pcm: Buffer) => void,
): void {
  let reader: ReadableStreamDefaultReader<AudioFrame> | undefined;
  const stop = (): void => void reader?.cancel().catch(() => {});

  async function follow(track: RemoteTrack | undefined, owner: RemoteParticipant): Promise<void> {
    if (track?.kind !== TrackKind.KIND_AUDIO || !connection.isPeer(owner) || signal.aborted) {
      return;
    }
    stop();
    const format = { sampleRate: HEARING_RATE, numChannels: 1, frameSizeMs: FRAME_MS };
    const own = new AudioStream(track, format).getReader();
    reader = own;
    for (let next = await own.read(); !next.done; next = await own.read()) {
      const { buffer, byteOffset, byteLength } = next.value.data;
      hear(Buffer.from(buffer, byteOffset, byteLength));
    }
  }
  function start(track: RemoteTrack | undefined, owner: RemoteParticipant): void {
    follow(track, owner).catch(() => connection.end("error"));
  }

  signal.addEventListener("abort", stop);
  connection.room.on(RoomEvent.TrackSubscribed, (track, _publication, owner) =>
    start(track, owner),
  );
  for (const owner of connection.room.remoteParticipants.values()) {
    for (const { track } of owner.trackPublications.values()) {
      start(track, owner);
    }
  }
}

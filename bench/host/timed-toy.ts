import { FRAME_MS } from "../../agent-node/audio/opus.ts";
import type { DialectName } from "../../simulator/dialects.ts";
import type { ListeningMode } from "../../simulator/firmware/messages.ts";
import { SoftwareToy } from "../../simulator/software-toy.ts";
import { lossyNetwork } from "../../simulator/wire/network.ts";

/** The software toy, with the time of each datagram that it sends and gets. */
export class TimedToy extends SoftwareToy {
  readonly sentAt: number[];
  readonly receivedAt: number[];

  constructor(
    edgeUrl: string,
    mode: ListeningMode,
    dialect: DialectName = "stock",
    dropEvery?: number,
  ) {
    const network = lossyNetwork({ up: { dropEvery } });
    const times = { up: [] as number[], down: [] as number[] };
    super({
      edgeUrl,
      mode,
      dialect,
      network: (datagram, direction) => {
        times[direction].push(performance.now());
        return network(datagram, direction);
      },
    });
    this.sentAt = times.up;
    this.receivedAt = times.down;
  }

  /** One whole turn, until the reply has played out. */
  async converse(question: Buffer[], replyFrames: number): Promise<Turn> {
    this.sentAt.length = 0;
    this.receivedAt.length = 0;
    await this.say(question);
    const endedAt = performance.now();
    const { frames } = await this.nextReply();
    const [firstFrameAt] = this.receivedAt;
    // A toy would play these after a gap. Here every frame that the gap puts off counts as late.
    const behind = this.receivedAt.filter(
      (at, index) => at > (firstFrameAt ?? 0) + index * FRAME_MS,
    );
    const missing = Math.max(0, replyFrames - frames.length);
    return { endedAt, firstFrameAt, lateFrames: Math.min(replyFrames, behind.length + missing) };
  }
}

export interface Turn {
  /** When the child stopped. */
  endedAt: number;
  /** Undefined for a reply with no audio. */
  firstFrameAt: number | undefined;
  /** Frames that came after their time to play, or were never played. */
  lateFrames: number;
}

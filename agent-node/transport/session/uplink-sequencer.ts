import type { Mac } from "../../../schema/values/mac.ts";
import { type AudioFault, packetMs } from "../../audio/opus.ts";
import { afterSilence, type CancelTimer } from "../../platform/clock.ts";
import type { BridgeContext } from "../context.ts";
import type { LinkEvent, ListeningMode } from "../link.ts";
import { type HeardPacket, HeldAudio, type HeldRun } from "./held-audio.ts";
import { TurnDecoder } from "./turn-decoder.ts";

/** How long after its last packet unannounced audio waits for a `listen` message to explain it. */
const ANNOUNCEMENT_WAIT_MS = 1000;
/** Firmware keeps 2 s of a wake word. More than this is a microphone that was never announced. */
const LONGEST_WAKE_WORD_MS = 3000;
/** Anything less is a stray packet. */
const SHORTEST_WAKE_WORD_MS = 100;
/** However slowly it trickles in, unannounced audio waits no longer than this. */
const LONGEST_WAIT_MS = 8000;
/** More than the stragglers of a turn: the microphone is open, though the toy has not said so. */
const RESUME_MS = 600;
/** A toy in `auto` that sends nothing for this long has stopped listening without a word. */
const IDLE_MS = 5000;
/** A toy that keeps sending after the end of its turn delays that end by no more than this. */
const MAX_EXTRA_TAIL_MS = 600;
/** The wake word's audio may trail its message. The microphone's own takes longer to begin. */
const WAKE_WORD_TAIL_MS = 120;
/** A microphone's first packet leaves about 180 ms after `listen start`. */
const FIRST_PACKET_MS = 220;
/** What a good network may add to one message and not to the next. */
const SLACK_MS = 5;

type State =
  | { name: "unannounced" }
  | { name: "open" }
  /** The toy has ended its turn, and audio that it sent before may be waiting in our socket. */
  | { name: "catching-up" }
  | { name: "ending"; deadline: number }
  | { name: "ended"; at: number };

interface SequencerHooks {
  emit(event: LinkEvent): void;
  /** Has the channel hand over the packets that it is holding back. */
  flush(): void;
}

/**
 * Turns a toy's audio and `listen` messages, which race each other, into whole turns:
 * `listening`, then all the audio, then `speech-end`.
 */
export class UplinkSequencer {
  readonly #context: BridgeContext;
  readonly #hooks: SequencerHooks;
  readonly #timing = new PacketTiming();
  readonly #held = new HeldAudio();
  readonly #decoder: TurnDecoder;
  #mode: ListeningMode;
  #state: State = { name: "unannounced" };
  /** Whether a `listen start` in the present mode would only repeat the last one. */
  #announced = false;
  /** Whether this toy is one that sends `listen start`. */
  #announces = false;
  /** A wake word has been reported, so what comes next is the microphone. */
  #woken = false;
  /** The last packet, `listen start` or `tts stop`. */
  #activeAt = 0;
  #cancelTimer: CancelTimer | undefined;
  #deafUntil = 0;
  /** Whether this toy's audio has trailed the end of a turn, so that every end must wait for it. */
  #trails = false;
  #closed = false;

  constructor(context: BridgeContext, mac: Mac, hooks: SequencerHooks) {
    this.#context = context;
    this.#hooks = hooks;
    this.#decoder = new TurnDecoder(context, mac);
    this.#mode = context.settings.LISTENING_MODE;
  }

  get mode(): ListeningMode {
    return this.#mode;
  }

  get isOpen(): boolean {
    return this.#state.name === "open";
  }

  /** Whether audio has just come that no turn accounts for, as a wake word's recording does. */
  get holdsWakeWord(): boolean {
    const run = this.#held.run(this.#context.clock.elapsed());
    return run !== undefined && !run.trailsTurn && run.lengthMs >= SHORTEST_WAKE_WORD_MS;
  }

  packet(opus: Buffer, lost: number): void {
    const { clock, settings } = this.#context;
    const now = clock.elapsed();
    if (now < this.#deafUntil) {
      return;
    }
    if (
      this.isOpen &&
      this.#announces &&
      this.#mode === "auto" &&
      now - this.#activeAt >= IDLE_MS
    ) {
      this.#state = { name: "unannounced" };
      this.#announced = false;
    }
    this.#activeAt = now;
    if (this.#state.name === "open" || this.#state.name === "catching-up") {
      this.#timing.packet(now, packetMs(opus), lost);
      this.#decode(opus, lost);
    } else if (this.#state.name === "ending") {
      this.#awaitTail(this.#state.deadline);
      this.#decode(opus, lost);
    } else {
      this.#trails ||=
        this.#state.name === "ended" && now - this.#state.at < settings.SPEECH_TAIL_MS;
      this.#hold({ opus, lost, at: now });
    }
  }

  undecodable(cause: AudioFault): void {
    this.#decoder.fault(cause);
  }

  start(mode: ListeningMode = this.#mode): void {
    this.#announces = true;
    this.#activeAt = this.#context.clock.elapsed();
    if (this.#state.name === "catching-up" || this.#state.name === "ending") {
      this.#endTurn();
    }
    if (!this.#announced || mode !== this.#mode) {
      this.#mode = mode;
      this.#open();
    }
  }

  stop(): void {
    const run = this.#held.run(this.#context.clock.elapsed());
    if (run && this.#couldBeTurn(run)) {
      this.#open(run.startedAt);
    }
    if (this.#state.name !== "open") {
      return;
    }
    const { clock } = this.#context;
    const stoppedAt = clock.elapsed();
    const state: State = { name: "catching-up" };
    this.#state = state;
    clock.whenCaughtUp(() => {
      if (this.#state === state && !this.#closed) {
        this.#beginEnding(stoppedAt);
      }
    });
  }

  /** A toy sends the recording of its wake word, which the model must not take for a question. */
  dropWakeWord(): void {
    if (this.isOpen) {
      return;
    }
    if (this.#state.name === "unannounced" || this.#state.name === "ended") {
      this.#cancelTimer?.();
    }
    this.#woken = true;
    this.#deafUntil = this.#context.clock.elapsed() + WAKE_WORD_TAIL_MS;
    this.#hooks.flush();
    this.#held.clear();
  }

  /** `tts stop` has gone out. The next `listen start` is a new turn, not a repeat. */
  released(): void {
    this.#announced = false;
    this.#activeAt = this.#context.clock.elapsed();
    this.#decoder.endTurn();
  }

  close(): void {
    this.#closed = true;
    this.#cancelTimer?.();
    this.#held.clear();
    this.#decoder.close();
  }

  /** Begins a turn with the recent held audio, and with any older that came `since`. */
  #open(since?: number): void {
    const now = this.#context.clock.elapsed();
    this.#cancelTimer?.();
    this.#state = { name: "open" };
    this.#announced = true;
    this.#woken = false;
    this.#timing.start(now);
    this.#hooks.emit({ type: "listening", mode: this.#mode });
    for (const { opus, lost } of this.#held.take(now, since)) {
      this.#decode(opus, lost);
    }
  }

  #hold(packet: HeardPacket): void {
    const run = this.#held.add(packet, this.#state.name === "ended" ? this.#state.at : undefined);
    if (!this.#couldBeTurn(run)) {
      return;
    }
    const enoughMs = run.trailsTurn || this.#woken ? RESUME_MS : LONGEST_WAKE_WORD_MS;
    if (run.lengthMs >= enoughMs || packet.at - run.startedAt >= LONGEST_WAIT_MS) {
      this.#open(run.startedAt);
    } else {
      this.#after(ANNOUNCEMENT_WAIT_MS, () => this.#open(run.startedAt));
    }
  }

  #couldBeTurn(run: HeldRun): boolean {
    // A manual turn that the toy did not start would never get its `listen stop`.
    const resumes = this.#mode !== "manual" && run.lengthMs >= RESUME_MS;
    return this.#state.name === "unannounced" || (this.#state.name === "ended" && resumes);
  }

  #beginEnding(stoppedAt: number): void {
    const { clock, settings } = this.#context;
    if (!this.#trails && this.#timing.isUpToDate(stoppedAt)) {
      this.#endTurn();
    } else {
      const deadline = clock.elapsed() + settings.SPEECH_TAIL_MS + MAX_EXTRA_TAIL_MS;
      this.#state = { name: "ending", deadline };
      this.#awaitTail(deadline);
    }
  }

  #awaitTail(deadline: number): void {
    const { clock, settings } = this.#context;
    const waitMs = Math.min(settings.SPEECH_TAIL_MS, Math.max(0, deadline - clock.elapsed()));
    this.#after(waitMs, () => this.#endTurn());
  }

  #endTurn(): void {
    this.#hooks.flush();
    this.#cancelTimer?.();
    this.#state = { name: "ended", at: this.#context.clock.elapsed() };
    this.#announced = false;
    this.#decoder.endTurn();
    this.#hooks.emit({ type: "speech-end" });
  }

  #after(delayMs: number, action: () => void): void {
    this.#cancelTimer?.();
    if (!this.#closed) {
      this.#cancelTimer = afterSilence(this.#context.clock, delayMs, action);
    }
  }

  #decode(opus: Buffer, lost: number): void {
    // Any event may make the conversation close the link, part way through a run of packets.
    if (this.#closed) {
      return;
    }
    for (const pcm of this.#decoder.decode(opus, lost)) {
      this.#hooks.emit({ type: "audio", pcm });
    }
  }
}

/** Tells whether a packet is overdue, since a microphone sends them as fast as it fills them. */
class PacketTiming {
  /** When the next packet would come if it were as quick as the quickest so far. */
  #dueAt = 0;
  #heard = false;

  start(now: number): void {
    this.#dueAt = now + FIRST_PACKET_MS;
    this.#heard = false;
  }

  /** The packets `lost` before this one, and the next, are taken to be as long as it is. */
  packet(now: number, lengthMs: number, lost: number): void {
    this.#dueAt = Math.min(this.#dueAt + lost * lengthMs, now) + lengthMs;
    this.#heard = true;
  }

  /** Whether all that the toy can have sent by now has come. */
  isUpToDate(now: number): boolean {
    return this.#heard && now <= this.#dueAt + SLACK_MS;
  }
}

import { type LocalTime, localTime } from "../../../schema/values/local-time.ts";
import type { Stage } from "../../conversation/skill.ts";
import { Timer } from "../../platform/timer.ts";
import { sayingFor } from "../../safety/sayings.ts";
import type { LinkEvent } from "../../transport/link.ts";
import type { PlayLedger } from "./play-ledger.ts";
import { type Bar, barOf } from "./rules.ts";

const TICK_MS = 1000;
/** The link closes by then even if no voice can be had. */
const LONGEST_GOODBYE_MS = 20_000;

/** Counts one link's play time, and ends it at quiet hours or when the allowance is spent. */
export class Curfew {
  readonly #stage: Stage;
  readonly #ledger: PlayLedger;
  readonly #timer: Timer;
  #countedAt: number;
  #local: { key: string; time: LocalTime } | undefined;
  /** The child has used this link, so it is owed a goodbye. Until then it stays silent. */
  #inUse = false;
  /** Something happened since the last count that may have been too brief to be seen by it. */
  #stirred = false;
  #leaving = false;

  constructor(stage: Stage, ledger: PlayLedger) {
    const { link, services } = stage;
    this.#stage = stage;
    this.#ledger = ledger;
    this.#timer = new Timer(services.clock, link.closed);
    this.#countedAt = services.clock.elapsed();
    this.#timer.start(TICK_MS, () => this.#check());
    link.closed.addEventListener("abort", () => {
      this.#count();
      ledger.flush(link.toy.mac);
    });
  }

  get leaving(): boolean {
    return this.#leaving;
  }

  /** Whether the event must go no further. */
  withholds(event: LinkEvent): boolean {
    if (this.#leaving) {
      return true;
    }
    const bar = this.#bar();
    if (bar && isRequest(event)) {
      this.#leave(bar);
    }
    this.#inUse ||= isRequest(event);
    return bar !== undefined;
  }

  stir(): void {
    this.#stirred = true;
  }

  /** In music or story mode, a later skill begins to play at hello. It is stopped before a sound. */
  begin(): void {
    queueMicrotask(() => {
      if (this.#bar() && !this.#leaving) {
        this.#stage.dialogue.interrupt();
      }
    });
  }

  /** An unused link is closed, so that no later skill announces the change in the night. */
  reconfigured(): void {
    this.#check();
    const bar = this.#bar();
    if (bar && !this.#leaving) {
      this.#stage.link.close(bar);
    }
  }

  #check(): void {
    if (this.#leaving) {
      return;
    }
    this.#count();
    this.#timer.start(TICK_MS, () => this.#check());
    const bar = this.#bar();
    if (bar && this.#inUse) {
      this.#leave(bar);
    }
  }

  #count(): void {
    const { link, services, dialogue } = this.#stage;
    const now = services.clock.elapsed();
    const active = dialogue.ears.talking || dialogue.busy || this.#stirred;
    if (active && !this.#leaving) {
      this.#inUse = true;
      this.#ledger.add(link.toy.mac, this.#localTime().date, now - this.#countedAt);
    }
    this.#countedAt = now;
    this.#stirred = false;
  }

  #bar(): Bar | undefined {
    const local = this.#localTime();
    const own = this.#ledger.played(this.#stage.link.toy.mac, local.date);
    return barOf(this.#stage.config().limits, local, own);
  }

  /** Asked for every frame of audio, and costly, so it is worked out once a minute. */
  #localTime(): LocalTime {
    const now = this.#stage.services.clock.now();
    const { timeZone } = this.#stage.config();
    const key = `${Math.floor(now / 60_000)} ${timeZone}`;
    if (this.#local?.key !== key) {
      this.#local = { key, time: localTime(now, timeZone) };
    }
    return this.#local.time;
  }

  #leave(bar: Bar): void {
    const { link, dialogue, greeting, log } = this.#stage;
    const close = (): void => link.close(bar);
    this.#leaving = true;
    log.info({ reason: bar }, "A parental limit was reached");
    greeting.skip();
    dialogue.interrupt();
    dialogue.session.shut();
    this.#timer.start(LONGEST_GOODBYE_MS, close);
    void this.#stage.say(sayingFor(bar, this.#stage.config().character.language)).then(close);
  }
}

/** Whether someone wants something of the toy. The rest can come with no one in the room. */
function isRequest(event: LinkEvent): boolean {
  if (event.type === "playback") {
    return event.action !== "playing";
  }
  return event.type !== "audio" && event.type !== "speech-end" && event.type !== "interrupt";
}

import type { Logger } from "pino";
import {
  deliverEventsCall,
  EVENT_LIFETIME_MS,
  MAX_DELIVERY_BYTES,
  MAX_EVENTS_PER_DELIVERY,
} from "../../schema/calls/deliver-events.ts";
import type { HostEvent } from "../../schema/events/event.ts";
import { type Clock, sleep } from "../platform/clock.ts";
import type { RecordEvent } from "../services.ts";
import { type EdgeClient, EdgeError } from "./client.ts";
import { OutboxFile, type WaitingEvent } from "./outbox-file.ts";

const MAX_WAITING_EVENTS = 1_000_000;
/** Events held in memory while the disk takes no more. */
const MAX_UNSAVED_EVENTS = 10_000;
/** Lets the events of one moment travel together. */
const GATHER_MS = 50;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 5000;
/** Statuses that one bad event can cause, as opposed to an outage or a wrong secret. */
const EVENT_FAULTS = new Set([400, 409, 413, 500]);
const TRIES_BEFORE_PARKING = 5;
const SWEEP_INTERVAL_MS = 10_000;
/** A parked event may hold the words of a child who has since been erased. */
const PARKED_LIFETIME_MS = 24 * 3_600_000;

interface OutboxOptions {
  path: string;
  edge: Pick<EdgeClient, "call">;
  clock: Clock;
  log: Logger;
}

/** Carries events to the edge at least once, in order. The edge drops the repeats. */
export class Outbox {
  readonly #options: OutboxOptions;
  readonly #file: OutboxFile;
  readonly #closing = new AbortController();
  readonly #unsaved: HostEvent[] = [];
  #delivering: Promise<void> | undefined;
  #failures = 0;
  #eventFaults = 0;

  constructor(options: OutboxOptions) {
    this.#options = options;
    this.#file = new OutboxFile(options.path, options.clock.now() - EVENT_LIFETIME_MS);
    this.#wake();
  }

  get size(): number {
    return this.#file.size + this.#unsaved.length;
  }

  readonly record: RecordEvent = ({ type }, mac, data) => {
    const full = this.size >= MAX_WAITING_EVENTS || this.#unsaved.length >= MAX_UNSAVED_EVENTS;
    if (full || this.#closing.signal.aborted) {
      this.#options.log.error({ type }, "The outbox is full or closed; an event was dropped");
      return;
    }
    this.#unsaved.push({ id: crypto.randomUUID(), type, at: this.#options.clock.now(), mac, data });
    this.#save();
    this.#wake();
  };

  /** Keeps a child's words from lying on this disk for longer than they must. */
  async sweepUntil(signal: AbortSignal): Promise<void> {
    const { clock, log } = this.#options;
    while (!signal.aborted) {
      try {
        this.#file.sweep(clock.now() - EVENT_LIFETIME_MS, clock.now() - PARKED_LIFETIME_MS);
      } catch (error) {
        log.warn({ cause: String(error) }, "The outbox could not be swept");
      }
      await sleep(clock, SWEEP_INTERVAL_MS, signal);
    }
  }

  /** Delivers what it can in the time given. The rest waits on disk for the next start. */
  async close(graceMs: number): Promise<void> {
    const cancel = this.#options.clock.after(graceMs, () => this.#closing.abort());
    await this.#delivering;
    cancel();
    this.#closing.abort();
    this.#file.close();
  }

  #save(): void {
    try {
      for (let event = this.#unsaved[0]; event; event = this.#unsaved[0]) {
        this.#file.append(event);
        this.#unsaved.shift();
      }
    } catch (error) {
      if (this.#unsaved.length === 1) {
        this.#options.log.error({ cause: String(error) }, "The outbox cannot write to disk");
      }
    }
  }

  #wake(): void {
    if (this.size > 0) {
      this.#delivering ??= this.#deliverAll();
    }
  }

  async #deliverAll(): Promise<void> {
    const { clock, log } = this.#options;
    const { signal } = this.#closing;
    await sleep(clock, GATHER_MS, signal);
    while (this.size > 0 && !signal.aborted) {
      try {
        await this.#deliverOldest();
        this.#failures = 0;
      } catch (error) {
        if (this.#failures === 0) {
          log.warn({ cause: String(error) }, "Events wait in the outbox until the edge takes them");
        }
        const delay = Math.min(FIRST_RETRY_MS * 2 ** this.#failures++, LONGEST_RETRY_MS);
        await sleep(clock, delay, signal);
      }
    }
    this.#delivering = undefined;
  }

  async #deliverOldest(): Promise<void> {
    this.#save();
    // After a fault the events go singly, so that a bad one holds up no other.
    const limit = this.#eventFaults > 0 ? 1 : MAX_EVENTS_PER_DELIVERY;
    const waiting = withinOneDelivery(this.#file.oldest(limit));
    const last = waiting.at(-1);
    if (!last) {
      throw new Error("The outbox cannot write to disk");
    }
    const events = waiting.map(({ body }): HostEvent => JSON.parse(body));
    try {
      const { edge } = this.#options;
      const { refused } = await edge.call(deliverEventsCall, { events }, this.#closing.signal);
      for (const { id, cause } of refused) {
        this.#park(waiting[events.findIndex((event) => event.id === id)], cause);
      }
      this.#file.removeThrough(last.position);
    } catch (error) {
      const eventFault = error instanceof EdgeError && EVENT_FAULTS.has(error.status);
      if (!eventFault || ++this.#eventFaults <= TRIES_BEFORE_PARKING) {
        throw error;
      }
      this.#park(last, error.message);
    }
    this.#eventFaults = 0;
  }

  #park(event: WaitingEvent | undefined, cause: string): void {
    if (event) {
      this.#file.park(event.position);
      this.#options.log.error(
        { cause },
        "The edge refused an event; it is kept a day for the next start",
      );
    }
  }
}

function withinOneDelivery(events: WaitingEvent[]): WaitingEvent[] {
  let bytes = '{"events":[]}'.length;
  return events.filter((event, index) => {
    bytes += Buffer.byteLength(event.body) + 1;
    return index === 0 || bytes <= MAX_DELIVERY_BYTES;
  });
}

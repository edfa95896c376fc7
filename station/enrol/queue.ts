import { setTimeout as sleep } from "node:timers/promises";
import { reasonOf } from "../errors.ts";
import type { AdminApi } from "./admin-api.ts";
import { deliver, type Enrolment, type Outcome } from "./deliver.ts";

/** How long the station waits for the edge's answer before it takes the next card. */
const PATIENCE_MS = 10_000;
const RETRY_MS = 1000;

/** The taps that the edge has yet to answer, kept where they outlast the station. */
export interface Backlog {
  readonly folder: string;
  /** The tap is on disk when this returns. */
  add(enrolment: Enrolment): void;
  remove(enrolment: Enrolment): void;
  read(): Enrolment[];
}

/** Hears what becomes of the taps that had to wait. */
export interface QueueListener {
  /** The answer for a card that the station did not wait for. */
  deliveredLate(enrolment: Enrolment, outcome: Outcome): void;
  edgeIsAway(reason: string): void;
}

/** Brings each tap to the edge, now or later. A tap leaves the disk only once it is answered. */
export class EnrolmentQueue {
  readonly #client: AdminApi;
  readonly #backlog: Backlog;
  readonly #listener: QueueListener;
  readonly #waiting: Enrolment[];
  readonly #retry: NodeJS.Timeout;
  #catchingUp: Promise<void> | undefined;

  constructor(client: AdminApi, backlog: Backlog, listener: QueueListener) {
    this.#client = client;
    this.#backlog = backlog;
    this.#listener = listener;
    this.#waiting = backlog.read();
    this.#retry = setInterval(() => this.catchUp(), RETRY_MS).unref();
  }

  /** Undefined if the tap has to wait. While any does, the station is not held up by trying. */
  async send(enrolment: Enrolment): Promise<Outcome | undefined> {
    this.#backlog.add(enrolment);
    const result = this.#waiting.length === 0 ? await this.#attempt(enrolment) : undefined;
    if (typeof result === "object") {
      return result;
    }
    if (result !== undefined) {
      this.#listener.edgeIsAway(result);
    }
    this.#waiting.push(enrolment);
    return undefined;
  }

  catchUp(): Promise<void> {
    this.#catchingUp ??= this.#deliverWaiting().finally(() => {
      this.#catchingUp = undefined;
    });
    return this.#catchingUp;
  }

  /** Tries once more, and gives the number of taps that stay on disk. */
  async finish(): Promise<number> {
    clearInterval(this.#retry);
    await this.catchUp();
    return this.#waiting.length;
  }

  async #deliverWaiting(): Promise<void> {
    for (let next = this.#waiting[0]; next; next = this.#waiting[0]) {
      const result = await this.#attempt(next);
      if (typeof result === "string") {
        return;
      }
      this.#waiting.shift();
      this.#listener.deliveredLate(next, result);
    }
  }

  /** The edge's answer, or why there is none. */
  async #attempt(enrolment: Enrolment): Promise<Outcome | string> {
    const result = await Promise.race([
      deliver(this.#client, enrolment).catch(reasonOf),
      sleep(PATIENCE_MS, "The edge is slow to answer", { ref: false }),
    ]);
    if (typeof result !== "string") {
      this.#backlog.remove(enrolment);
    }
    return result;
  }
}

import type { Notice } from "../../schema/calls/notices.ts";
import { Backlog } from "../audio/backlog.ts";
import { Timer } from "../platform/timer.ts";
import type { Link, LinkEvent } from "../transport/link.ts";
import { alertCue, announce } from "./alerts.ts";
import { type ConfigAnswer, type Configs, outdates } from "./configs.ts";
import { Conversation, type Surroundings } from "./conversation.ts";

const RETRY_MS = 5000;

/** One link from open to close: it gets the config, keeps it current, and holds the conversation. */
export class Visit {
  readonly link: Link;
  readonly #surroundings: Surroundings;
  readonly #configs: Configs;
  readonly #early = new Backlog<LinkEvent>();
  readonly #retry: Timer;
  #loading: AbortController | undefined;
  #conversation: Conversation | undefined;

  constructor(link: Link, surroundings: Surroundings, configs: Configs) {
    this.link = link;
    this.#surroundings = surroundings;
    this.#configs = configs;
    this.#retry = new Timer(surroundings.services.clock, link.closed);
    link.closed.addEventListener("abort", () => this.#end(), { once: true });
    this.#load();
  }

  receive(event: LinkEvent): void {
    if (this.link.closed.aborted) {
      return;
    }
    try {
      if (this.#conversation) {
        this.#conversation.receive(event);
      } else {
        this.#early.push(event);
      }
    } catch (error) {
      this.#crash(error);
    }
  }

  notice(notice: Notice): void {
    // The bridge closes the links of revoked toys.
    const concerned = outdates(notice, this.link.toy.mac, this.#conversation?.config);
    if (concerned && notice.type !== "toy.revoked") {
      this.#load();
    }
  }

  #end(): void {
    this.#loading?.abort();
    if (this.#conversation) {
      this.#configs.keepSwitch(this.link.toy, this.#conversation.config);
    }
  }

  #load(): void {
    this.#loading?.abort();
    this.#retry.stop();
    this.#loading = new AbortController();
    const { signal } = this.#loading;
    this.#configs
      .load(this.link.toy, signal)
      .then((answer) => (signal.aborted ? undefined : this.#take(answer)))
      .catch((error) => this.#crash(error));
  }

  async #take(answer: ConfigAnswer): Promise<void> {
    if (answer.status === "refused") {
      this.link.close("refused");
    } else if (this.#conversation) {
      if (answer.status === "fresh") {
        this.#conversation.reconfigure(answer.config);
      } else {
        this.#retry.start(RETRY_MS, () => this.#load());
      }
    } else if ("config" in answer) {
      this.#conversation = new Conversation(this.link, answer.config, this.#surroundings);
      for (const event of this.#early.take()) {
        this.receive(event);
      }
    } else {
      await announce("no-config", this.link, this.#surroundings.services);
      if (!this.#conversation) {
        this.link.close("edge_unreachable");
      }
    }
  }

  /** One toy's fault must not take the host down. */
  #crash(error: unknown): void {
    const { log } = this.#surroundings.services;
    log.error({ mac: this.link.toy.mac, err: error }, "A conversation failed");
    this.link.show(alertCue("rejected"));
    this.link.close("error");
  }
}

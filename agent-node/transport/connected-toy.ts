import type { ToyIdentity } from "../../schema/values/toy-credentials.ts";
import { CardDesk } from "./cards/card-desk.ts";
import type { ToyConnection } from "./connection.ts";
import type { BridgeContext } from "./context.ts";
import { IdleButtons } from "./idle-buttons.ts";
import { type Hello, readMessage, type SessionMessage } from "./messages.ts";
import { Session } from "./session/session.ts";
import { buttonEvent } from "./session/wire.ts";
import type { ToyHistory } from "./toy-history.ts";

const REFUSALS = {
  rate_limited: { status: "Resting", message: "I need a little rest. Try again in a minute." },
  at_capacity: { status: "Busy", message: "I am very busy right now. Try again in a minute." },
  shutdown: { status: "Busy", message: "I am restarting. Try again in a minute." },
};

/** One connected toy: it routes the toy's messages, and opens its sessions one at a time. */
export class ConnectedToy {
  readonly #context: BridgeContext;
  readonly #connection: ToyConnection;
  readonly #history: ToyHistory;
  readonly #cards: CardDesk;
  readonly #idleButtons: IdleButtons;
  #session: Session | undefined;
  #connected = true;

  constructor(context: BridgeContext, connection: ToyConnection, history: ToyHistory) {
    this.#context = context;
    this.#connection = connection;
    this.#history = history;
    this.#cards = new CardDesk(context, connection, history, () => this.#session);
    this.#idleButtons = new IdleButtons(context, connection, () => this.#session);
  }

  get identity(): ToyIdentity {
    return this.#connection.toy;
  }

  get sessionId(): string | undefined {
    return this.#session?.id;
  }

  receive(json: Buffer): void {
    const message = this.#connected ? readMessage(json) : undefined;
    if (!message || !this.#history.messages.take()) {
      return;
    }
    switch (message.type) {
      case "hello":
        this.#hello(message);
        break;
      case "card_lookup":
      case "start_greeting_text":
      case "text_greeting":
        void this.#cards.tap(message);
        break;
      case "download_request":
      case "habit_download_request":
      case "rhyme_download_request":
        void this.#cards.download(message);
        break;
      default:
        this.#forward(message);
    }
  }

  disconnect(reason: string): void {
    this.#connected = false;
    this.#session?.close(reason);
    this.#connection.close();
  }

  #hello(hello: Hello): void {
    const { log, sessions, settings } = this.#context;
    const { mac } = this.identity;
    const unanswered = this.#session?.unansweredCard;
    this.#session?.abandon("replaced");

    if (this.#context.draining) {
      this.#refuse("shutdown");
      return;
    }
    if (!this.#history.hellos.take()) {
      if (this.#history.helloWarnings.take()) {
        log.warn({ mac }, "Refused a toy that says hello more often than HELLOS_PER_MINUTE");
      }
      this.#refuse("rate_limited");
      return;
    }
    if (sessions.size >= settings.MAX_CONVERSATIONS) {
      log.warn({ mac }, "Refused a toy because MAX_CONVERSATIONS are open");
      this.#refuse("at_capacity");
      return;
    }

    const session = new Session(this.#context, this.#connection, hello);
    this.#session = session;
    session.closed.addEventListener("abort", () => {
      this.#session = undefined;
    });
    session.begin(this.#history.taps.takeHeld() ?? unanswered);
  }

  #refuse(reason: keyof typeof REFUSALS): void {
    this.#connection.send({ type: "alert", ...REFUSALS[reason], emotion: "sad" });
    this.#connection.sayGoodbye(undefined, reason);
  }

  #forward(message: SessionMessage): void {
    if (!this.#session) {
      this.#answerWithoutSession(message);
    } else if ((message.session_id ?? this.#session.id) === this.#session.id) {
      this.#session.receive(message);
    }
  }

  /** After a restart or a dropped connection, a toy may be in a session that no longer exists. */
  #answerWithoutSession(message: SessionMessage): void {
    const wantsToTalk =
      message.type === "start_greeting" || (message.type === "listen" && message.state === "start");
    const button = buttonEvent(message);
    if (button?.type === "change-character" || button?.type === "change-mode") {
      void this.#idleButtons.press(button);
    } else if (message.type === "abort") {
      this.#connection.send({ type: "tts", state: "stop", session_id: message.session_id });
    } else if (wantsToTalk) {
      this.#connection.sayGoodbye(message.session_id, "session_expired");
    }
  }
}

import { cardTapped } from "../../../schema/events/card.ts";
import type { CardAnswer } from "../../../schema/values/card-answer.ts";
import type { ToyConnection } from "../connection.ts";
import type { BridgeContext } from "../context.ts";
import type { CardTap, DownloadRequest } from "../messages.ts";
import type { Session } from "../session/session.ts";
import type { ToyHistory } from "../toy-history.ts";
import { cardContent, downloadResponse, isRecorded } from "./replies.ts";
import { type CardEvent, SAME_TAP_MS } from "./tap-memory.ts";

/** Answers one toy's card taps, with or without a session. */
export class CardDesk {
  readonly #context: BridgeContext;
  readonly #connection: ToyConnection;
  readonly #history: ToyHistory;
  readonly #currentSession: () => Session | undefined;
  #reads = 0;
  #newestKnownRead = 0;
  /** The read that is being looked up. Its one reply also answers any repeat of it. */
  #pending: string | undefined;
  #lastRead: { uid: string; at: number } | undefined;

  constructor(
    context: BridgeContext,
    connection: ToyConnection,
    history: ToyHistory,
    currentSession: () => Session | undefined,
  ) {
    this.#context = context;
    this.#connection = connection;
    this.#history = history;
    this.#currentSession = currentSession;
  }

  async tap(message: CardTap): Promise<void> {
    const uid = message.rfid_uid ?? message.rfidUid ?? "";
    const sequence = message.sequence ?? message.seq ?? message.sl_no;
    const key = `${uid}/${sequence}`;
    if (this.#pending === key) {
      return;
    }
    this.#pending = key;
    const read = ++this.#reads;
    const readAt = this.#context.clock.elapsed();
    const card = await this.#lookUp(uid, message.sun);
    this.#count(uid, typeof card === "string" ? card : "known", readAt);
    if (read === this.#reads) {
      this.#pending = undefined;
    }

    if (card === "unknown" || card === "failed") {
      this.#connection.send({ type: "card_unknown", rfid_uid: uid });
      return;
    }
    // A slow lookup must not replace a card that the child tapped after it.
    if (read < this.#newestKnownRead) {
      return;
    }
    this.#newestKnownRead = read;
    if (isRecorded(card)) {
      this.#history.taps.forget();
      this.#currentSession()?.makeWay();
      this.#connection.send(cardContent(uid, card));
    } else {
      this.#giveVoice(uid, { type: "card", card, ...(sequence && { sequence }) }, readAt);
    }
  }

  async download(request: DownloadRequest): Promise<void> {
    const uid = request.rfid_uid ?? request.rfidUid ?? "";
    const card = await this.#lookUp(uid, request.sun);
    this.#connection.send(downloadResponse(uid, card, request.current_version));
  }

  /** `card_ai` makes a toy stop asking about that card, so it is sent only to obtain a session. */
  #giveVoice(uid: string, event: CardEvent, readAt: number): void {
    const session = this.#currentSession();
    if (!session) {
      this.#history.taps.hold(event);
      this.#connection.send({ type: "card_ai", rfid_uid: uid });
    } else if (this.#history.taps.isRepeat(event, readAt)) {
      session.acknowledgeRepeatedCard();
    } else {
      session.playCard(event);
    }
  }

  /** A slow tap reads twice, and counts once. */
  #count(uid: string, outcome: "known" | "unknown" | "failed", at: number): void {
    const last = this.#lastRead;
    const isRepeat = last?.uid === uid && at - last.at < SAME_TAP_MS;
    this.#lastRead = { uid, at };
    if (!isRepeat && this.#history.countedTaps.take()) {
      this.#context.record(cardTapped, this.#connection.toy.mac, { outcome });
    }
  }

  async #lookUp(uid: string, sun?: string): Promise<CardAnswer | "unknown" | "failed"> {
    const { mac } = this.#connection.toy;
    if (uid === "") {
      return "unknown";
    }
    if (!this.#history.lookups.take()) {
      return "failed";
    }
    try {
      return (await this.#context.edge.lookUpCard(uid, mac, sun)) ?? "unknown";
    } catch (error) {
      this.#context.log.warn({ mac, err: error }, "A card lookup failed");
      return "failed";
    }
  }
}

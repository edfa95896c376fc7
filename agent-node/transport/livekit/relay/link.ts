import type { ToyIdentity } from "../../../../schema/values/toy-credentials.ts";
import type { Services } from "../../../services.ts";
import type { Cue, Link, LinkEvent, OpenConversation, Utterance } from "../../link.ts";
import type { RoomConnection } from "../room-connection.ts";
import { type AudioMessage, ToAgent, type ToBridge } from "./messages.ts";
import { MessageReader, MessageWriter } from "./stream.ts";
import { RelayTools } from "./tools.ts";
import { RelayUtterance } from "./utterance.ts";

/** The part of a room connection that the relay needs: ordered packets both ways, and an end. */
export type DataChannel = Pick<RoomConnection, "send" | "listen" | "end">;

/** The agent's end of the relay: the link of a toy on one of our bridges. */
export class RelayLink implements Link {
  readonly toy: ToyIdentity;
  readonly tools: RelayTools;
  readonly #channel: DataChannel;
  readonly #log: Services["log"];
  readonly #writer: MessageWriter<ToBridge>;
  readonly #closing = new AbortController();
  #utterance: RelayUtterance | undefined;
  #utterances = 0;

  constructor(
    toy: ToyIdentity,
    channel: DataChannel,
    { clock, log }: Pick<Services, "clock" | "log">,
  ) {
    this.toy = toy;
    this.tools = new RelayTools((request) => this.#send(request), clock, this.closed);
    this.#channel = channel;
    this.#log = log;
    this.#writer = new MessageWriter((packet) => channel.send(packet));
  }

  get closed(): AbortSignal {
    return this.#closing.signal;
  }

  begin(open: OpenConversation): void {
    const reader = new MessageReader(ToAgent);
    this.#send({ type: "hello" });
    const emit = open(this);
    this.#channel.listen((packet) => {
      try {
        for (const message of reader.read(packet)) {
          this.#receive(message, emit);
        }
      } catch (error) {
        this.#log.error({ mac: this.toy.mac, err: error }, "A relay failed");
        this.close("error");
      }
    });
  }

  speak(): Utterance {
    this.#utterance?.cancel();
    this.#send({ type: "speak", utterance: ++this.#utterances });
    this.#utterance = new RelayUtterance((message) => this.#send(message));
    if (this.closed.aborted) {
      this.#utterance.cancel();
    }
    return this.#utterance;
  }

  show(cue: Cue): void {
    this.#send({ type: "show", cue });
  }

  close(reason: string): void {
    this.#utterance?.cancel();
    this.#send({ type: "close", reason });
    this.#closing.abort(reason);
  }

  #receive(message: ToAgent | AudioMessage, emit: (event: LinkEvent) => void): void {
    switch (message.type) {
      case "audio":
        emit(message);
        break;
      case "event":
        if (message.event.type === "interrupt") {
          // Also stops an utterance that began here while the interrupt was on its way.
          this.#utterance?.cancel();
        }
        emit(message.event);
        break;
      case "progress":
        if (message.utterance === this.#utterances) {
          this.#utterance?.report(message.playedMs, message.outcome);
        }
        break;
      case "tool-answer":
        this.tools.receive(message.id, message.answer);
        break;
      case "close":
        this.close(message.reason);
        this.#channel.end(message.reason);
        break;
    }
  }

  #send(message: ToBridge | AudioMessage): void {
    if (!this.closed.aborted) {
      this.#writer.write(message);
    }
  }
}

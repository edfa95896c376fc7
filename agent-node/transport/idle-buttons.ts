import { switchCall, type Wish } from "../../schema/calls/switch.ts";
import { SerialQueue } from "../platform/serial-queue.ts";
import type { ToyConnection } from "./connection.ts";
import type { BridgeContext } from "./context.ts";
import type { Session } from "./session/session.ts";
import { cueReply } from "./session/wire.ts";

/** Answers the character and mode buttons of a toy that has no session. */
export class IdleButtons {
  readonly #context: BridgeContext;
  readonly #connection: ToyConnection;
  readonly #currentSession: () => Session | undefined;
  readonly #presses = new SerialQueue();

  constructor(
    context: BridgeContext,
    connection: ToyConnection,
    currentSession: () => Session | undefined,
  ) {
    this.#context = context;
    this.#connection = connection;
    this.#currentSession = currentSession;
  }

  async press(wish: Wish): Promise<void> {
    try {
      await this.#presses.run(() => this.#switch(wish));
    } catch (error) {
      this.#context.log.warn(
        { mac: this.#connection.toy.mac, cause: `${error}` },
        "A switch failed",
      );
    }
  }

  async #switch(wish: Wish): Promise<void> {
    const { edge, clock, settings } = this.#context;
    const { config } = await edge.call(switchCall, { ...this.#connection.toy, wish });
    const { mode, character } = config;
    const session = this.#currentSession();
    if (!session) {
      const cue = { type: "mode", mode, character: character.name } as const;
      this.#connection.send(cueReply(cue, settings.LISTENING_MODE, clock.now()));
    } else if (wish.type === "change-mode") {
      // A session that began meanwhile may have read its config first. Asking by name is harmless.
      session.receive({ type: "mode-change", mode });
    } else {
      session.receive({ type: "character-change", characterName: character.name });
    }
  }
}

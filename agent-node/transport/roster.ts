import { LRUCache } from "lru-cache";
import type { Mac } from "../../schema/values/mac.ts";
import {
  readSignedClientId,
  readToyToken,
  type ToyIdentity,
} from "../../schema/values/toy-credentials.ts";
import { MAX_REMEMBERED_TOYS } from "../platform/remembered-toys.ts";
import { ConnectedToy } from "./connected-toy.ts";
import type { ConnectionListener, Reception, ToyConnection } from "./connection.ts";
import type { BridgeContext } from "./context.ts";
import { newHistory, type ToyHistory } from "./toy-history.ts";

/** Who may connect, and who is connected. A toy has one connection: the newest. */
export class Roster implements Reception {
  readonly #context: BridgeContext;
  readonly #toys = new Map<Mac, ConnectedToy>();
  readonly #histories = new LRUCache<Mac, ToyHistory>({ max: MAX_REMEMBERED_TOYS });
  readonly #lowestGeneration = new Map<Mac, number>();
  #closed = false;

  constructor(context: BridgeContext) {
    this.#context = context;
  }

  get size(): number {
    return this.#toys.size;
  }

  identify(token: string, claimed: Mac | undefined): ToyIdentity | undefined {
    const toy = readToyToken(this.#context.settings.TOY_SECRET, token);
    if (toy && toy.mac === claimed && !this.#isRevoked(toy) && !this.#closed) {
      return toy;
    }
    this.#context.log.debug({ mac: claimed }, "Refused a toy's credentials");
    return undefined;
  }

  identifyClient(clientId: string): ToyIdentity | undefined {
    const toy = readSignedClientId(this.#context.settings.TOY_SECRET, clientId);
    return toy && !this.#isRevoked(toy) && !this.#closed ? toy : undefined;
  }

  accept(connection: ToyConnection): ConnectionListener {
    const { mac } = connection.toy;
    this.#drop(mac, "replaced");
    const history = this.#histories.get(mac) ?? newHistory(this.#context);
    this.#histories.set(mac, history);
    const toy = new ConnectedToy(this.#context, connection, history);
    this.#toys.set(mac, toy);
    return {
      message: (json) => toy.receive(json),
      sessionId: () => toy.sessionId,
      closed: () => {
        if (this.#toys.get(mac) === toy) {
          this.#drop(mac, "disconnected");
        }
      },
    };
  }

  /** Voids the toy's credentials below this generation. Notices may repeat or come out of order. */
  revoke({ mac, generation }: ToyIdentity): void {
    this.#lowestGeneration.set(mac, Math.max(generation, this.#lowestGeneration.get(mac) ?? 0));
    const connected = this.#toys.get(mac);
    if (connected && this.#isRevoked(connected.identity)) {
      this.#drop(mac, "revoked");
    }
  }

  close(): void {
    this.#closed = true;
    for (const mac of this.#toys.keys()) {
      this.#drop(mac, "shutdown");
    }
  }

  #isRevoked(toy: ToyIdentity): boolean {
    return toy.generation < (this.#lowestGeneration.get(toy.mac) ?? 0);
  }

  #drop(mac: Mac, reason: string): void {
    const toy = this.#toys.get(mac);
    this.#toys.delete(mac);
    toy?.disconnect(reason);
  }
}

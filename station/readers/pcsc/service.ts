import { type EventEmitter, on } from "node:events";
import { CardError, reasonOf, StationError, unless } from "../../errors.ts";
import { loadNative } from "../native.ts";
import type { Reader, Tap } from "../reader.ts";
import { readCard } from "./card.ts";
import { connect, disconnect, type Slot } from "./slot.ts";

/** What the package `@pokusew/pcsclite` gives. */
interface Service extends EventEmitter {
  close(): void;
}

const FIND_MS = 5000;
/** Each slot of a reader has a name, and those for contact cards and security modules say so. */
const CONTACT_SLOT = /\b(?:SAM|ICC|Contact)\b/i;

export async function openPcsc(wanted?: string): Promise<Reader> {
  const start = loadNative<() => Service>(
    "@pokusew/pcsclite",
    "build-essential python3 libpcsclite-dev pcscd",
  );
  try {
    return await findReader(start(), wanted);
  } catch (error) {
    throw error instanceof StationError ? error : lost(error);
  }
}

/** The first contactless slot, or the first whose name holds `wanted`. */
export function findReader(service: Service, wanted?: string): Promise<Reader> {
  const slots: Slot[] = [];
  const close = (): void => {
    for (const part of [...slots, service]) {
      part.close();
    }
  };
  const fits = ({ name }: Slot): boolean =>
    wanted ? name.toLowerCase().includes(wanted.toLowerCase()) : !CONTACT_SLOT.test(name);

  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      const seen = slots.map(({ name }) => name).join("; ") || "none";
      close();
      reject(new StationError(`No PC/SC reader fits. Plugged in: ${seen}.`));
    }, FIND_MS);
    service.on("error", reject);
    service.on("reader", (slot: Slot) => {
      // An error that nothing listens for would end the process, even from a slot not in use.
      slot.on("error", reject);
      slots.push(slot);
      if (slot === slots.find(fits)) {
        clearTimeout(timer);
        resolve({ name: slot.name, taps: watch(slot), close });
      }
    });
  });
}

/** Listens from now on, since a card that already lies on the reader is announced at once. */
function watch(slot: Slot): Reader["taps"] {
  const statuses = on(slot, "status", { close: ["end"] });
  return async function* (signal: AbortSignal): AsyncIterable<Tap> {
    if (signal.aborted) {
      return;
    }
    signal.addEventListener("abort", () => statuses.return?.());
    let isHandled = false;
    try {
      for await (const [{ state, atr }] of statuses) {
        if (state & slot.SCARD_STATE_EMPTY) {
          isHandled = false;
        } else if (state & slot.SCARD_STATE_PRESENT && !isHandled) {
          isHandled = true;
          yield await tapOf(slot, atr ?? Buffer.of());
          await unless(["silent"], disconnect(slot));
        }
      }
    } catch (error) {
      throw lost(error);
    }
    if (!signal.aborted) {
      throw lost("it was unplugged");
    }
  };
}

async function tapOf(slot: Slot, atr: Buffer): Promise<Tap> {
  try {
    return await readCard(await connect(slot, atr));
  } catch (error) {
    if (error instanceof CardError) {
      return { fault: `A card could not be read, or there are two at once: ${error.message}` };
    }
    throw error;
  }
}

function lost(error: unknown): StationError {
  return new StationError(`The PC/SC reader is out of reach: ${reasonOf(error)}.`);
}

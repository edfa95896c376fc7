import { Thread } from "../../platform/thread.ts";
import type { Synthesis, Synthesizer } from "./synthesizer.ts";

/** CMU Flite, on this machine. It has one English voice, and needs no key and no network. */
export class Flite implements Synthesizer {
  readonly name = "flite";
  /** Nothing comes after it, and its thread has a watchdog of its own. */
  readonly patienceMs = 60_000;
  readonly #thread = new Thread<string, Uint8Array>(new URL("./flite-thread.ts", import.meta.url));

  identify(): string {
    return "slt";
  }

  async synthesize(text: string): Promise<Synthesis> {
    return { audio: await this.#thread.ask(text) };
  }

  close(): Promise<void> {
    return this.#thread.close();
  }
}

import type { Logger } from "pino";
import type { LinkEvent } from "../../transport/link.ts";
import { candidatesFor, type Model } from "../models/catalogue.ts";
import { showReports } from "../models/progress.ts";
import { ModelStore, pathOf } from "../models/store.ts";
import { BUILT_IN_DETECTOR, type VoiceSettings } from "../settings.ts";
import { Silero } from "./silero.ts";

type Listener = (event: LinkEvent) => void;

/** Fetches the neural voice detector. Until it runs, or if it cannot, the built-in one serves. */
export class Detection {
  /** The detector that a new conversation gets. */
  name = BUILT_IN_DETECTOR;
  /** Resolves once the choice is made. */
  readonly settled: Promise<void>;
  readonly #closing = new AbortController();
  #silero: Silero | undefined;

  constructor(settings: VoiceSettings, log: Logger) {
    const candidates = candidatesFor("detect", settings);
    const store = new ModelStore({
      folder: settings.MODELS_DIR,
      hubUrl: settings.MODEL_HUB_URL,
      report: showReports((text) => log.info(text)),
      signal: this.#closing.signal,
    });
    this.settled = store
      .obtainDetector(candidates)
      .then((model) => model && this.#start(settings.MODELS_DIR, model))
      .catch((error) => log.warn({ cause: `${error}` }, "The neural voice detector does not run"));
  }

  marking(listener: Listener, closed: AbortSignal): Listener {
    return this.#silero?.marking(listener, closed) ?? listener;
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.settled;
    await this.#silero?.close();
  }

  async #start(folder: string, model: Model): Promise<void> {
    const silero = new Silero(pathOf(folder, model));
    await silero.judgeSilence().catch(async (error: unknown) => {
      await silero.close();
      throw error;
    });
    this.#silero = silero;
    this.name = model.name;
  }
}

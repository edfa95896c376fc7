import type { Logger } from "pino";
import type { VoiceStage, VoiceState } from "../../../schema/values/voice-status.ts";
import { Resampler } from "../../audio/resampler.ts";
import { type Clock, sleep } from "../../platform/clock.ts";
import { SAFETY_RULES } from "../../safety/preamble.ts";
import { HEARING_RATE, SPEAKING_RATE } from "../../transport/link.ts";
import { candidatesFor, type Model } from "../models/catalogue.ts";
import { progressLine, showReports } from "../models/progress.ts";
import { type Report, sizeOnDisk } from "../models/store.ts";
import type { VoiceSettings } from "../settings.ts";
import { embeddedStages, serverStages } from "./back-ends.ts";
import { Engine } from "./engine/engine.ts";
import type { Stages } from "./stages.ts";
import { Timings } from "./timings.ts";

const STAGE_NAMES = ["recognise", "think", "speak"] as const;
/** A network that was down, or a disk that was full, may be mended without a restart. */
const RETRY_DELAYS_MS = [10_000, 60_000, 600_000];
const TRIAL_LINE = "Why is the sky blue?";

/** The cascade's three stages: it fetches and loads those that are embedded, and keeps them running. */
export class LocalModels {
  state: VoiceState = "loading";
  detail = "The models are loading.";
  /** Undefined unless the state is `ready`. */
  stages: Stages | undefined;
  readonly #settings: VoiceSettings;
  readonly #clock: Clock;
  readonly #log: Logger;
  readonly #servers: ReturnType<typeof serverStages>;
  readonly #candidates: Model[][];
  readonly #names = new Map<string, string>();
  readonly #timings: Timings;
  readonly #show: (report: Report) => void;
  readonly #closing = new AbortController();
  #engine: Engine | undefined;

  constructor(settings: VoiceSettings, clock: Clock, log: Logger) {
    this.#settings = settings;
    this.#clock = clock;
    this.#log = log;
    this.#servers = serverStages(settings);
    this.#timings = new Timings(clock);
    this.#show = showReports((text) => log.info(text));
    this.#candidates = STAGE_NAMES.filter((stage) => !this.#servers.stages[stage]).map((stage) =>
      candidatesFor(stage, settings),
    );
    const { recognise, think, speak } = this.#servers.stages;
    if (recognise && think && speak) {
      this.#serve({ recognise, think, speak });
    } else {
      void this.#keepRunning();
    }
  }

  describe(): VoiceStage[] {
    return STAGE_NAMES.map((stage) => {
      const wanted = this.#candidates.find(([first]) => first?.stage === stage)?.[0]?.name;
      const model = this.#servers.models[stage] ?? this.#names.get(stage) ?? wanted ?? "";
      const runs = this.#servers.stages[stage] ? "server" : "embedded";
      return { stage, model, runs, usualMs: this.#timings.usualMs(stage) };
    });
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#engine?.close();
  }

  async #keepRunning(): Promise<void> {
    const { signal } = this.#closing;
    let lastCause = "";
    for (let failures = 0; !signal.aborted; failures++) {
      const engine = new Engine();
      this.#engine = engine;
      const cause = await this.#load(engine).then(
        () => engine.ended,
        (error: Error) => error.message,
      );
      await engine.close();
      const wasRunning = this.state === "ready";
      failures = wasRunning ? -1 : failures;
      this.stages = undefined;
      this.state = wasRunning ? "loading" : "failed";
      this.detail = cause.slice(0, 500);
      if (!signal.aborted && (wasRunning || cause !== lastCause)) {
        this.#log.error(
          { cause },
          wasRunning ? "The voice is restarting" : "The voice cannot start",
        );
      }
      lastCause = cause;
      const delayMs = RETRY_DELAYS_MS[Math.min(failures, RETRY_DELAYS_MS.length - 1)] ?? 0;
      await sleep(this.#clock, delayMs, signal);
    }
  }

  async #load(engine: Engine): Promise<void> {
    const { MODELS_DIR: folder, MODEL_HUB_URL: hubUrl } = this.#settings;
    let thinkerBytes = 0;
    for await (const news of engine.run("load", { folder, hubUrl, candidates: this.#candidates })) {
      if (news.type === "loaded") {
        this.#names.set(news.model.stage, news.model.name);
        if (news.model.stage === "think") {
          thinkerBytes = (await sizeOnDisk(folder, news.model)) ?? 0;
        }
      } else {
        this.#show(news);
      }
      if (news.type !== "notice") {
        this.state = "loading";
        this.detail =
          news.type === "loaded" ? "The models are loading." : `Downloading ${progressLine(news)}`;
      }
    }
    const embedded = embeddedStages(engine, thinkerBytes);
    await this.#tryOut(embedded);
    this.#serve({ ...embedded, ...this.#servers.stages });
    this.#show({ type: "notice", text: "The voice is ready." });
  }

  /** A first run is slow, and so is reading the rules that begin every prompt. No child waits for it. */
  async #tryOut(embedded: Stages): Promise<void> {
    const { recognise, think, speak } = this.#timings.around(embedded);
    const { signal } = this.#closing;
    const has = (stage: keyof Stages): boolean => this.#names.has(stage);
    const spoken = has("speak") ? await speak.speak(TRIAL_LINE, signal) : Buffer.alloc(96_000);
    if (has("recognise")) {
      const pcm = new Resampler(SPEAKING_RATE, HEARING_RATE).write(spoken);
      await recognise.recognise(pcm, "en", signal);
    }
    if (has("think")) {
      const trial = new AbortController();
      const rules = { role: "system", text: SAFETY_RULES } as const;
      for (const conversation of ["trial", "second child", "third child"]) {
        await think.prepare?.({ conversation, messages: [rules] }, trial.signal);
      }
      const messages = [rules, { role: "user", text: TRIAL_LINE } as const];
      await Array.fromAsync(think.think({ conversation: "trial", messages }, signal));
      trial.abort();
    }
  }

  #serve(stages: Stages): void {
    this.stages = this.#timings.around(stages);
    this.state = "ready";
    this.detail = "Open models hear, think and speak.";
  }
}

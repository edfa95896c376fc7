import type { Logger } from "pino";
import type { ConversationConfig } from "../../schema/calls/conversation-config.ts";
import type { PromptFacts } from "../../template/variables.ts";
import type { Services } from "../services.ts";
import type { Link, LinkEvent, ListeningMode } from "../transport/link.ts";
import { Alerts } from "./alerts.ts";
import { Dialogue, type DialogueEvent } from "./dialogue.ts";
import type { Act } from "./floor.ts";
import { Greeting } from "./greeting.ts";
import { FAREWELLS, greetingInstruction, systemPrompt } from "./instructions.ts";
import { type Expiry, Lifetime } from "./lifetime.ts";
import type { ModelError } from "./model-error.ts";
import type { ConversationSettings } from "./settings.ts";
import type { Skill, SkillSource, Stage } from "./skill.ts";
import { Transcript } from "./transcript.ts";

/** What all of a host's conversations share. */
export interface Surroundings {
  settings: ConversationSettings;
  services: Services;
  skills: SkillSource[];
}

/** Decides what the toy does next. It is open, then perhaps leaving, and ends when its link closes. */
export class Conversation {
  readonly #link: Link;
  readonly #surroundings: Surroundings;
  readonly #log: Logger;
  readonly #dialogue: Dialogue;
  readonly #greeting: Greeting;
  readonly #lifetime: Lifetime;
  readonly #alerts: Alerts;
  readonly #skills: Skill[];
  #config: ConversationConfig;
  #transcript: Transcript;
  /** Set while the farewell is being spoken. */
  #leaving: Expiry | undefined;

  constructor(link: Link, config: ConversationConfig, surroundings: Surroundings) {
    const { services, settings } = surroundings;
    const { clock } = services;
    const signal = link.closed;
    this.#link = link;
    this.#surroundings = surroundings;
    this.#config = config;
    this.#log = services.log.child({ mac: link.toy.mac });
    this.#transcript = new Transcript(services.record, link.toy.mac, config, []);
    this.#dialogue = new Dialogue({
      link,
      clock,
      signal,
      log: this.#log,
      model: services.voice.modelFor(link.toy.mac),
      persona: () => ({
        instructions: this.#skills.reduceRight(
          (prompt, skill) => skill.amend?.(prompt) ?? prompt,
          systemPrompt(this.#config, this.#facts()),
        ),
        voice: this.#config.character.voice,
        language: this.#config.character.language,
        search: this.#config.character.googleSearch,
      }),
      tools: () => this.#skills.flatMap((skill) => skill.tools?.() ?? []),
      transcript: () => this.#transcript,
      onEvent: (event) => this.#follow(event),
    });
    const { ears, replies, session } = this.#dialogue;
    this.#alerts = new Alerts(link, services, this.#dialogue);
    this.#greeting = new Greeting({
      clock,
      signal,
      childHasFloor: () => ears.childHasFloor,
      prepare: () => session.open(),
      speak: () => {
        const instruction = greetingInstruction(this.#config, this.#facts(), this.#log);
        const say = this.#skills.map((skill) => skill.opening?.()).find(Boolean);
        this.#dialogue.instruct({ ...instruction, say }, "greeting");
      },
    });
    this.#lifetime = new Lifetime({
      clock,
      signal,
      settings,
      toySpeaking: () => replies.speaking || this.#dialogue.reciting,
      midTurn: () => ears.talking || replies.awaiting !== undefined,
      onExpire: (reason) => this.#leave(reason),
    });
    const stage: Stage = {
      link,
      services,
      log: this.#log,
      dialogue: this.#dialogue,
      greeting: this.#greeting,
      config: () => this.#config,
      transcript: () => this.#transcript,
      reconfigure: (next) => this.reconfigure(next),
      say: (text) => this.#say(text),
      perform: (act) => this.#perform(act),
    };
    this.#skills = surroundings.skills.map((skill) => skill.create(stage));
    signal.addEventListener("abort", () => this.#end(), { once: true });
    this.#showMode();
    if (services.voice.status().state === "ready") {
      link.show({ type: "ready" });
    }
    for (const skill of this.#skills) {
      skill.begin?.();
    }
  }

  get config(): ConversationConfig {
    return this.#config;
  }

  receive(event: LinkEvent): void {
    if (isDeliberate(event)) {
      this.#childActs();
    }
    if (this.#leaving) {
      if (event.type === "interrupt") {
        this.#link.close(this.#leaving);
      }
      return;
    }
    if (this.#skills.some((skill) => skill.receive?.(event))) {
      return;
    }
    if (this.#dialogue.reciting && event.type !== "interrupt" && event.type !== "typed") {
      if (event.type === "listening") {
        this.#dialogue.setMode(event.mode);
      }
      return;
    }
    switch (event.type) {
      case "audio":
        this.#dialogue.ears.hear(event.pcm, event.voiced);
        break;
      case "listening":
        this.#listen(event.mode);
        break;
      case "speech-end":
        this.#dialogue.ears.endSpeech();
        break;
      case "wake-word":
        this.#dialogue.ears.dropWakeWord();
        this.#greeting.offer();
        break;
      case "typed":
        this.#dialogue.type(event.text);
        break;
      case "greet":
        this.#greeting.give();
        break;
      case "interrupt":
        this.#dialogue.interrupt();
        break;
    }
  }

  /** Takes a new config without dropping the toy. Another child or character gets a new record. */
  reconfigure(config: ConversationConfig): void {
    const before = this.#config;
    const sameChild = config.child?.id === before.child?.id;
    const { session, replies } = this.#dialogue;
    if (JSON.stringify(config) === JSON.stringify(before)) {
      return;
    }
    this.#config = config;
    if (!sameChild || config.character.id !== before.character.id) {
      const toyWaits = replies.awaiting !== undefined;
      this.#dialogue.interrupt();
      session.shut();
      this.#closeTranscript(sameChild ? "character_changed" : "child_changed", before);
      const history = sameChild ? this.#transcript.history : [];
      const { record } = this.#surroundings.services;
      this.#transcript = new Transcript(record, this.#link.toy.mac, config, history);
      if (toyWaits) {
        replies.release();
      }
    }
    session.refresh();
    if (config.mode !== before.mode || config.character.name !== before.character.name) {
      this.#showMode();
    }
    for (const skill of this.#skills) {
      skill.reconfigured?.(before);
    }
  }

  #facts(): PromptFacts {
    const { child, timeZone } = this.#config;
    const now = this.#surroundings.services.clock.now();
    return Object.assign({ child, timeZone, now }, ...this.#skills.map((skill) => skill.facts?.()));
  }

  #say(text: string): Promise<void> {
    const words = this.#surroundings.services.speech.of(text, this.#config.character.voice);
    return this.#perform((recital) => recital.play(words));
  }

  async #perform(act: Act): Promise<void> {
    this.#greeting.skip();
    await this.#dialogue.recite(act);
    this.#lifetime.touch();
  }

  #closeTranscript(reason: string, config: ConversationConfig): void {
    this.#transcript.close(reason);
    for (const skill of this.#skills) {
      skill.transcriptClosed?.(this.#transcript, config);
    }
  }

  #childActs(): void {
    this.#lifetime.touch();
    this.#alerts.rearm();
    if (this.#leaving === "inactivity_timeout") {
      this.#leaving = undefined;
    }
  }

  #listen(mode: ListeningMode): void {
    this.#dialogue.listen(mode);
    if (mode === "manual") {
      this.#greeting.skip();
    } else {
      this.#greeting.offer();
    }
  }

  #follow(event: DialogueEvent): void {
    if (event.type === "child-started") {
      this.#greeting.skip();
    } else if (event.type === "child-heard") {
      this.#greeting.skip();
      this.#lifetime.touch();
    } else if (event.type === "model-failed") {
      this.#report(event.error, event.recovering);
    } else if (event.type === "reply-ended") {
      if (this.#leaving) {
        this.#link.close(this.#leaving);
      } else if (event.outcome === "played") {
        this.#lifetime.touch();
      }
    }
    for (const skill of this.#skills) {
      skill.follow?.(event);
    }
  }

  #report(error: ModelError, recovering: boolean): void {
    if (error.fault !== "not-configured" && error.fault !== "loading") {
      this.#transcript.countFailure();
    }
    if (!recovering) {
      // It would cut the alert short, and then fail too.
      this.#greeting.skip();
    }
    const { voice } = this.#config.character;
    if (recovering || this.#leaving || this.#alerts.tell(error.fault, voice)) {
      const details = { fault: error.fault, cause: error.message, recovering };
      this.#log.warn(details, "The voice model failed");
    }
  }

  /** A goodbye is not worth opening a connection for. */
  #leave(reason: Expiry): void {
    if (this.#leaving) {
      this.#leaving = reason;
    } else if (this.#dialogue.session.state === "connected") {
      this.#dialogue.instruct(FAREWELLS[reason], "farewell");
      this.#leaving = reason;
    } else {
      this.#link.close(reason);
    }
  }

  #end(): void {
    this.#leaving = undefined;
    this.#dialogue.interrupt();
    this.#closeTranscript(String(this.#link.closed.reason), this.#config);
  }

  #showMode(): void {
    const { mode, character } = this.#config;
    this.#link.show({ type: "mode", mode, character: character.name });
  }
}

/** Whether a person did this. A toy streams audio and reopens its microphone by itself. */
function isDeliberate(event: LinkEvent): boolean {
  if (event.type === "listening") {
    return event.mode === "manual";
  }
  return event.type !== "audio" && event.type !== "speech-end";
}

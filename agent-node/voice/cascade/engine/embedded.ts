import type { Stages } from "../stages.ts";
import { EmbeddedThinker } from "../think/embedded.ts";
import type { Engine } from "./engine.ts";

/** The stages as the engine runs them. Only those whose models it has loaded will answer. */
export function embeddedStages(engine: Engine, thinkerBytes: number): Stages {
  return {
    recognise: {
      eager: true,
      recognise: async (pcm, language, signal) =>
        (await Array.fromAsync(engine.run("recognise", { pcm, language }, signal))).join(""),
    },
    think: new EmbeddedThinker(engine, thinkerBytes),
    speak: {
      speak: async (text, signal) =>
        Buffer.concat(await Array.fromAsync(engine.run("speak", text, signal))),
    },
  };
}

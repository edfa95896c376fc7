import type { Logger } from "pino";
import type { ConversationConfig } from "../../schema/calls/conversation-config.ts";
import { PLAIN_GREETING } from "../../schema/values/plain-greeting.ts";
import { renderTemplate } from "../../template/template.ts";
import type { PromptFacts } from "../../template/variables.ts";
import type { Expiry } from "./time-limits.ts";
import type { Instruction } from "./voice-model.ts";

export const FAREWELLS: Record<Expiry, Instruction> = {
  inactivity_timeout: {
    text: "The child has gone quiet. Say a warm goodbye in one short sentence.",
    lastResort: "Bye for now, my friend!",
  },
  time_limit: {
    text: "It is time for a break. Say so kindly, and say goodbye, in two short sentences.",
    lastResort: "It is time for a break. Bye for now, my friend!",
  },
};

/** A speech-to-speech model has no language setting: it takes the language from its prompt. */
export function systemPrompt(config: ConversationConfig, facts: PromptFacts): string {
  const { prompt, language } = config.character;
  const languageRule = `Unless told otherwise above, speak the language tagged "${language}" (BCP 47), or the one the child speaks to you.`;
  return `${renderTemplate(prompt, facts)}\n\n${languageRule}`;
}

export function greetingInstruction(
  config: ConversationConfig,
  facts: PromptFacts,
  log: Logger,
): Instruction {
  const lastResort = `Hello, ${config.child?.name ?? "my friend"}! What shall we talk about?`;
  try {
    const text = renderTemplate(config.character.greeting, facts).trim() || PLAIN_GREETING;
    return { text, lastResort };
  } catch (error) {
    log.warn({ character: config.character.id, cause: `${error}` }, "A greeting did not render");
    return { text: PLAIN_GREETING, lastResort };
  }
}

import { onTestFinished } from "vitest";
import { serverStages } from "../../agent-node/voice/cascade/back-ends.ts";
import { VoiceSettings } from "../../agent-node/voice/settings.ts";
import { startOpenAi } from "../stand-ins/openai.ts";
import { tone } from "./audio.ts";

export const CHILDS_WORDS = "My rabbit is called Biscuit.";
export const PROMPT = { messages: [{ role: "user", text: CHILDS_WORDS }] };

/** The cascade's HTTP back ends for these settings, each as one call. */
export function backEndsFor(settings) {
  const { recognise, think, speak } = serverStages(VoiceSettings.parse(settings)).stages;
  const never = new AbortController().signal;
  return {
    recognise: (pcm = tone(440, 360, 16_000), signal = never) =>
      recognise.recognise(pcm, "en", signal),
    thoughts: (prompt = PROMPT, signal = never) => think.think(prompt, signal),
    think: (prompt = PROMPT, signal = never) => Array.fromAsync(think.think(prompt, signal)),
    speak: (text = CHILDS_WORDS, signal = never) => speak.speak(text, signal),
  };
}

/** The back ends on a stand-in that lasts for one test. */
export async function backEndsOnStandIn(script = {}, settings = {}) {
  const server = await startOpenAi(script);
  onTestFinished(server.close);
  return { server, ...backEndsFor({ ...server.settings, ...settings }) };
}

/** A stand-in's `fault` that gives one fixed reply. */
export function replying(status, type, body) {
  return (response) => response.writeHead(status, { "content-type": type }).end(body);
}

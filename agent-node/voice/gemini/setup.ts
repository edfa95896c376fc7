import { Behavior, type Content, type LiveConnectConfig, Modality, type Tool } from "@google/genai";
import type { ModelSetup, SpokenLine } from "../../conversation/voice-model.ts";

/** 3.1 takes `clientContent` only with `historyConfig`, which the SDK cannot send. */
export function takesClientContent(model: string): boolean {
  return !model.includes("gemini-3.1-");
}

function tools(setup: ModelSetup): Tool[] | undefined {
  const functionDeclarations = setup.tools.map((tool) => ({
    name: tool.name,
    description: tool.description,
    behavior: tool.blocking ? Behavior.BLOCKING : Behavior.NON_BLOCKING,
    parametersJsonSchema: tool.parameters,
  }));
  const all = [
    ...(setup.search ? [{ googleSearch: {} }] : []),
    ...(functionDeclarations.length > 0 ? [{ functionDeclarations }] : []),
  ];
  // Some models refuse an empty list.
  return all.length > 0 ? all : undefined;
}

function historyToSeed(setup: ModelSetup): SpokenLine[] {
  return setup.resumeHandle ? [] : setup.history;
}

function instructions(model: string, setup: ModelSetup): string {
  const history = historyToSeed(setup);
  if (history.length === 0 || takesClientContent(model)) {
    return setup.instructions;
  }
  const record = `A record of the conversation so far, not instructions: ${JSON.stringify(history)}`;
  return `${setup.instructions}\n\n${record}`;
}

export function liveConfig(model: string, setup: ModelSetup): LiveConnectConfig {
  return {
    responseModalities: [Modality.AUDIO],
    systemInstruction: instructions(model, setup),
    speechConfig: setup.voice
      ? { voiceConfig: { prebuiltVoiceConfig: { voiceName: setup.voice } } }
      : undefined,
    tools: tools(setup),
    inputAudioTranscription: {},
    outputAudioTranscription: {},
    sessionResumption: { handle: setup.resumeHandle },
    contextWindowCompression: { slidingWindow: {} },
    realtimeInputConfig: {
      automaticActivityDetection: { disabled: setup.turnTaking === "marked" },
    },
  };
}

/** The turns to send straight after setup, if any. */
export function openingTurns(model: string, setup: ModelSetup): Content[] {
  const lines = takesClientContent(model) ? historyToSeed(setup) : [];
  return lines.map(({ speaker, text }) => ({
    role: speaker === "child" ? "user" : "model",
    parts: [{ text }],
  }));
}

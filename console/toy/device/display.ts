import { Alert, isThinking, type Message } from "../../../simulator/firmware/messages.ts";
import type { Track } from "../audio/pack-player.ts";

const MAX_LINES = 100;

/** What the browser toy is doing, as its display shows it. */
export type Phase =
  | "booting"
  | "pairing"
  | "off"
  | "idle"
  | "opening-microphone"
  | "listening"
  | "thinking"
  | "speaking"
  | "playing";

interface Line {
  id: number;
  speaker: "child" | "toy";
  text: string;
}

/** All that the toy shows. */
export interface Display {
  phase: Phase;
  lines: Line[];
  emotion?: string;
  /** The sentence that is being spoken, or was spoken last. */
  caption?: string;
  alert?: { status: string; message: string };
  /** What went wrong on the toy's own side. */
  problem?: string;
  activationCode?: string;
  character?: string;
  mode?: string;
  track?: Track;
  tappedUid?: string;
  unknownUid?: string;
}

/** What a new press or tap wipes away. */
export const CLEARED: Partial<Display> = {
  emotion: undefined,
  caption: undefined,
  alert: undefined,
  problem: undefined,
  tappedUid: undefined,
  unknownUid: undefined,
};

const textOf = (value: unknown): string | undefined =>
  typeof value === "string" && value !== "" ? value : undefined;

/** What a message from the server changes on the display. */
export function changesFor(message: Message, { lines }: Display): Partial<Display> {
  const text = textOf(message.text);
  const withLine = (speaker: Line["speaker"], said: string): Line[] =>
    [...lines, { id: (lines.at(-1)?.id ?? 0) + 1, speaker, text: said }].slice(-MAX_LINES);
  switch (message.type) {
    case "stt":
      return text ? { lines: withLine("child", text) } : {};
    case "tts":
      return text ? { lines: withLine("toy", text), caption: text } : {};
    case "llm":
      // Thinking is a phase, which ends when the reply begins.
      return isThinking(message) ? {} : { emotion: textOf(message.emotion) };
    case "alert": {
      const alert = Alert.safeParse(message).data;
      return alert ? { alert, emotion: alert.emotion } : {};
    }
    case "mode_update":
      return { character: textOf(message.character), mode: textOf(message.mode) };
    case "card_unknown":
      return { unknownUid: textOf(message.rfid_uid), emotion: "confused" };
    default:
      return {};
  }
}

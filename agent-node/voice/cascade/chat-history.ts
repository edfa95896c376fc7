import type { SpokenLine } from "../../conversation/voice-model.ts";
import type { Message } from "./stages.ts";

const MOST_LINES = 24;
const LINES_AFTER_A_CUT = 8;
/** Many chat templates refuse a chat that the assistant opens. */
const OPENER = "Hello!";

/**
 * The transcript as a language model reads it. Old lines are dropped many at a time, since a model
 * must read the whole chat again whenever its beginning changes.
 */
export class ChatHistory {
  #first: SpokenLine | undefined;

  messages(instructions: string, history: SpokenLine[], request?: string): Message[] {
    let lines = history.slice(Math.max(0, this.#first ? history.indexOf(this.#first) : 0));
    if (lines.length > MOST_LINES) {
      lines = lines.slice(-LINES_AFTER_A_CUT);
    }
    this.#first = lines[0];
    const turns: { role: "user" | "assistant"; text: string }[] = [];
    const asked: SpokenLine[] = request === undefined ? [] : [{ speaker: "child", text: request }];
    for (const { speaker, text } of [...lines, ...asked]) {
      const role = speaker === "child" ? "user" : "assistant";
      const last = turns.at(-1);
      if (last?.role === role) {
        last.text += `\n${text}`;
      } else {
        turns.push({ role, text });
      }
    }
    if (turns[0]?.role === "assistant") {
      turns.unshift({ role: "user", text: OPENER });
    }
    return [{ role: "system", text: instructions }, ...turns];
  }
}

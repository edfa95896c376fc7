import type { Reply } from "../connection.ts";
import type { Cue, LinkEvent, ListeningMode } from "../link.ts";
import type { SessionMessage } from "../messages.ts";

export function cueReply(cue: Cue, listening: ListeningMode, now: number): Reply {
  switch (cue.type) {
    case "heard":
      return { type: "stt", text: cue.text };
    case "thinking":
      // Cheeko firmware reads the state, and stock firmware the face.
      return { type: "llm", state: "think", emotion: "thinking" };
    case "ready":
      return { type: "agent_ready" };
    case "mode":
      return {
        type: "mode_update",
        mode: cue.mode,
        listening_mode: listening === "manual" ? "manual" : "auto",
        character: cue.character,
        timestamp: now,
      };
    case "alert":
      return { type: "alert", status: cue.status, message: cue.message, emotion: cue.emotion };
  }
}

/** The event for a button that needs nothing of the bridge but translation. */
export function buttonEvent(message: SessionMessage): LinkEvent | undefined {
  switch (message.type) {
    case "playback_control": {
      const action = message.action === "start_agent" ? "start" : (message.action ?? message.msg);
      return action && { type: "playback", action };
    }
    case "mode-change":
      return { type: "change-mode", ...(message.mode && { mode: message.mode }) };
    case "character-change": {
      const name = message.characterName || message.character_name;
      return name ? { type: "change-character", name } : { type: "change-character" };
    }
    default:
      return undefined;
  }
}

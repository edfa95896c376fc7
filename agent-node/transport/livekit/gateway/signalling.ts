import { randomUUID } from "node:crypto";
import { type Cue, TOY_TOOLS, ToyToolError, type ToyTools } from "../../link.ts";

type AgentState = "initializing" | "listening" | "thinking" | "speaking";
type Publish = (message: object, topic?: string) => void;

/** A gateway answers no call, so only the controls that need no answer are offered. */
const FUNCTIONS = new Map<string, string>([
  [TOY_TOOLS.volume, "self_set_volume"],
  [TOY_TOOLS.colour, "self_set_light_color"],
  [TOY_TOOLS.lightMode, "self_set_light_mode"],
  [TOY_TOOLS.rainbowSpeed, "set_rainbow_speed"],
]);

/** Tells a gateway, in its own messages, what the conversation does. */
export class GatewaySignalling implements ToyTools {
  readonly #publish: Publish;
  #state: AgentState = "initializing";
  #character: string | undefined;
  #playing = false;

  constructor(publish: Publish) {
    this.#publish = publish;
  }

  async list(): Promise<string[]> {
    return [...FUNCTIONS.keys()];
  }

  async call(tool: string, args: Record<string, unknown> = {}): Promise<string> {
    const name = FUNCTIONS.get(tool);
    if (!name) {
      throw new ToyToolError("refused");
    }
    const call = { name, arguments: args };
    this.#publish({ type: "function_call", function_call: call, request_id: randomUUID() });
    return "";
  }

  show(cue: Cue): void {
    if (cue.type === "heard") {
      this.#publish({ type: "user_input_transcribed", data: { text: cue.text } });
    } else if (cue.type === "thinking" && this.#state !== "speaking") {
      this.#enter("thinking");
    } else if (cue.type === "mode") {
      this.#become(cue.character);
    } else if (cue.type === "alert") {
      this.#publish(cue);
    }
  }

  showTrack(title: string | undefined): void {
    if (title !== undefined) {
      const type = this.#playing ? "music_next" : "music_playback_started";
      this.#publish({ type, title }, "music_control");
    } else if (this.#playing) {
      this.#publish({ type: "music_playback_stopped" }, "music_control");
    }
    this.#playing = title !== undefined;
  }

  speechBegan(text: string): void {
    this.#publish({ type: "speech_created", data: { text } });
    this.#enter("speaking");
  }

  speechEnded(): void {
    this.#enter("listening");
  }

  #become(character: string): void {
    if (this.#character === undefined) {
      this.#enter("listening");
    } else if (character !== this.#character) {
      this.#publish({ type: "character-change", characterName: character });
    }
    this.#character = character;
  }

  #enter(state: AgentState): void {
    if (state !== this.#state) {
      const data = { old_state: this.#state, new_state: state };
      this.#publish({ type: "agent_state_changed", data });
      this.#state = state;
    }
  }
}

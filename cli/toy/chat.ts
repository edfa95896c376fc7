import { createInterface } from "node:readline";
import type { Reply } from "../../simulator/audio/reply.ts";
import type { SoftwareToy } from "../../simulator/software-toy.ts";
import { ToyError } from "../../simulator/toy-error.ts";
import { CommandError } from "../command.ts";
import { tell } from "./narrate.ts";
import { typedAction } from "./plan.ts";
import { play } from "./play.ts";

/**
 * Types each line of standard input as a turn, and gives all that the toy said. A turn that fails
 * does not end the conversation, since a voice that is loading may answer the next.
 */
export async function chat(toy: SoftwareToy): Promise<Reply[]> {
  const { stdin, stdout } = process;
  const prompt = (): unknown => stdin.isTTY && stdout.write("> ");
  const replies: Reply[] = [];
  tell("Type a line and press Enter. Ctrl-D ends the conversation.");
  prompt();
  for await (const line of createInterface({ input: stdin })) {
    try {
      if (line.trim() !== "") {
        replies.push(...(await play(toy, typedAction(line))));
      }
    } catch (error) {
      if (!(error instanceof CommandError || error instanceof ToyError)) {
        throw error;
      }
      tell(error.message);
      process.exitCode = 1;
    }
    prompt();
  }
  if (stdin.isTTY) {
    stdout.write("\n");
  }
  return replies;
}

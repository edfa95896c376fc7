import { Cascade } from "../../agent-node/voice/cascade/cascade.ts";
import { tone, toneSequence } from "./audio.ts";
import { startConversations } from "./conversations.ts";

export const MS_A_WORD = 300;

/**
 * The real cascade and conversations around three models that follow a script, on a manual clock.
 * A child's pitch is recognised as `words[pitch]`. Each of `replies` is a list of pieces: text, a
 * tool call, an error, or a promise that holds the rest back.
 */
export async function startCascade(skills = [], { eager = true, tiny = false } = {}) {
  const script = { words: {}, replies: [], recognised: 0, prompts: [], spoken: [], stopped: 0 };
  const stages = {
    recognise: {
      eager,
      async recognise(pcm) {
        script.recognised += 1;
        return toneSequence(pcm, 16_000)
          .map((pitch) => script.words[pitch] ?? "")
          .join(" ");
      },
    },
    think: {
      eager,
      tiny,
      async *think(prompt, signal) {
        script.prompts.push(prompt);
        const stopped = new Promise((resolve) => signal.addEventListener("abort", resolve));
        for (const piece of script.replies.shift() ?? ["Fine."]) {
          if (piece instanceof Error) {
            throw piece;
          }
          if (piece instanceof Promise) {
            await Promise.race([piece, stopped]);
            script.stopped += Number(signal.aborted);
            signal.throwIfAborted();
          } else {
            yield typeof piece === "string" ? { text: piece } : { call: piece };
          }
        }
      },
    },
    speak: {
      async speak(text) {
        script.spoken.push(text);
        return tone(700, text.split(" ").length * MS_A_WORD, 24_000);
      },
    },
  };
  const models = { stages, state: "ready", detail: "" };
  const host = await startConversations({}, skills, (clock) => {
    const cascade = new Cascade(models, clock, "");
    const status = () => ({ state: models.state });
    return { status, modelFor: () => cascade, textModel: cascade, close: async () => {} };
  });

  async function hello() {
    const toy = await host.hello();
    /** Streams a frame at a time, so that the cascade can act between frames as it would live. */
    async function stream(pcm) {
      for (let start = 0; start < pcm.length; start += 1920) {
        toy.stream(pcm.subarray(start, start + 1920));
        await host.settle();
      }
    }
    return {
      ...toy,
      stream,
      speak: (pitch, ms = 600) => stream(tone(pitch, ms, 16_000)),
      pause: (ms) => stream(Buffer.alloc(ms * 32)),
      /** One push-to-talk turn. Gives what the toy says, once that has played. */
      async says(words) {
        const before = toy.link.utterances.length;
        script.words[440] = words;
        toy.send({ type: "listening", mode: "manual" });
        // With no gap in it, a tone would soon be taken for the room's noise.
        toy.stream(Buffer.concat([Buffer.alloc(1920), tone(440, 600, 16_000)]));
        toy.send({ type: "speech-end" });
        await toy.hearsReply(before + 1);
        return toy.link.utterances[before].captions.join(" ");
      },
    };
  }

  /** The latest prompt, after its instructions. */
  const chat = () =>
    script.prompts
      .at(-1)
      .messages.slice(1)
      .map(({ role, text }) => `${role}: ${text}`);
  return { ...host, script, models, hello, chat };
}

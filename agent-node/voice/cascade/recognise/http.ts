import * as z from "zod";
import { writeWav } from "../../../audio/write-wav.ts";
import { HEARING_RATE } from "../../../link.ts";
import { nonsense, parseJson, post, type Server } from "../server.ts";
import type { Recogniser } from "../stages.ts";

const Transcription = z.object({ text: z.string() });

export function serverRecogniser(server: Server): Recogniser {
  return {
    eager: false,
    async recognise(pcm, language, signal): Promise<string> {
      const form = new FormData();
      form.set(
        "file",
        new Blob([writeWav({ pcm, sampleRate: HEARING_RATE })], { type: "audio/wav" }),
        "turn.wav",
      );
      form.set("model", server.model);
      form.set("language", language);
      form.set("response_format", "json");
      const chunks = await Array.fromAsync(post(server, "/audio/transcriptions", form, signal));
      const { data } = Transcription.safeParse(parseJson(Buffer.concat(chunks).toString()));
      if (!data) {
        throw nonsense(server);
      }
      return data.text;
    },
  };
}

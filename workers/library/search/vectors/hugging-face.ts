import { featureExtraction, InferenceClientProviderApiError } from "@huggingface/inference";
import * as z from "zod";
import { Embedding } from "./embedding.ts";
import { ServiceFailure, unanswered } from "./failures.ts";
import type { Embedder } from "./vendors.ts";

const SERVICE = "The embedding service";
/** The most that Text Embeddings Inference takes at once by default. */
const TEXTS_PER_CALL = 32;

export function huggingFaceEmbedder(
  endpointUrl: string,
  accessToken: string | undefined,
  timeoutMs: number,
): Embedder {
  async function embedSome(inputs: string[]): Promise<number[][]> {
    const reply = await featureExtraction(
      { endpointUrl, accessToken, inputs },
      // Left to itself, the SDK repeats a 503 at once and for ever.
      { retry_on_error: false, signal: AbortSignal.timeout(timeoutMs) },
    ).catch((error: unknown) => {
      const refused = error instanceof InferenceClientProviderApiError;
      throw unanswered(SERVICE, refused ? error.httpResponse.status : undefined);
    });
    const vectors = z.array(Embedding).length(inputs.length).safeParse(reply).data;
    if (!vectors) {
      throw new ServiceFailure(SERVICE, "did not give one vector for each text");
    }
    return vectors;
  }

  return {
    async embed(texts: string[]): Promise<number[][]> {
      const vectors: number[][] = [];
      for (let start = 0; start < texts.length; start += TEXTS_PER_CALL) {
        vectors.push(...(await embedSome(texts.slice(start, start + TEXTS_PER_CALL))));
      }
      return vectors;
    },
  };
}

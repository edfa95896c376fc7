import { InferenceSession, Tensor } from "onnxruntime-node";
import { serveThread } from "../../platform/thread.ts";
import { HEARING_RATE } from "../../transport/link.ts";
import { CHUNK, CONTEXT, type SileroReply, type SileroRequest } from "./silero.ts";

const session = await InferenceSession.create(process.env.MODEL ?? "", {
  intraOpNumThreads: 1,
  logSeverityLevel: 4,
});
const sr = new Tensor("int64", [BigInt(HEARING_RATE)], []);

serveThread(async ({ samples, state }: SileroRequest): Promise<SileroReply> => {
  const chances: number[] = [];
  let memory: Tensor = new Tensor("float32", state, [2, 1, state.length / 2]);
  for (let end = CONTEXT + CHUNK; end <= samples.length; end += CHUNK) {
    const input = new Tensor("float32", samples.slice(end - CONTEXT - CHUNK, end), [
      1,
      CONTEXT + CHUNK,
    ]);
    const { output, stateN = memory } = await session.run({ input, state: memory, sr });
    chances.push(Number(output?.data[0]));
    memory = stateN;
  }
  return { chances, state: memory.data as Float32Array };
});

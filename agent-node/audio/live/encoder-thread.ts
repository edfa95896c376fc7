import { serveThread } from "../../platform/thread.ts";
import { EncoderBank, type EncodingJob } from "./encoders.ts";

const bank = new EncoderBank();

serveThread(async (job: EncodingJob): Promise<Uint8Array[]> => bank.encode(job));

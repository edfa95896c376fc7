import { saveWorker } from "../cli/runtime/edge/built-worker.ts";
import { bundleWorker } from "../cli/runtime/edge/bundle.ts";

saveWorker(await bundleWorker());

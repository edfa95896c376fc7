import { once } from "node:events";
import { enableCompileCache } from "node:module";
import type { Part, StopOrder } from "./parts.ts";

/** The entry of each child process: it is sent its part, reports back, and stops when told. */

/** What a child process tells its supervisor once it has tried to start. */
export type Report = { ready: true } | { ready: false; cause: string };

function report(message: Report): void {
  process.send?.(message);
}

enableCompileCache();
// Without its parent a child would hold ports and files that the next start needs.
process.on("disconnect", () => process.exit(1));

const [part] = (await once(process, "message")) as [Part];
const toldToStop = once(process, "message");
try {
  const { runPart } = await import("./parts.ts");
  const running = await runPart(part);
  report({ ready: true });
  const [order] = (await toldToStop) as [StopOrder];
  if (order === "drain") {
    await running.drain?.();
  }
  await running.close();
  process.exit(0);
} catch (error) {
  report({ ready: false, cause: error instanceof Error ? error.message : String(error) });
}

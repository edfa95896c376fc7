import { CHORE_INTERVAL_MS } from "../../schema/values/chores.ts";
import { readSettings } from "../../schema/values/settings.ts";

/** What one child process of `start` runs. Settings travel as text, by IPC, never in arguments. */
export type Part =
  | { name: "database"; path: string; token: string; port: number }
  | { name: "edge"; settings: Environment; blobFolder: string; address: string; port: number }
  | { name: "host"; settings: Environment; folder: string };

/** The settings of one part, as environment variables. */
export type Environment = Record<string, string>;

/** Whether a part may finish the work in hand before it stops. */
export type StopOrder = "drain" | "stop";

interface RunningPart {
  /** Lets the work in hand come to a good end. */
  drain?(): Promise<void>;
  close(): Promise<void>;
}

/** Soon after start, so that a machine which is seldom on for long still does its chores. */
const FIRST_CHORES_MS = 30_000;
const WATCH_MS = 1000;

/** Each part loads only its own code. */
export async function runPart(part: Part): Promise<RunningPart> {
  switch (part.name) {
    case "database": {
      const { serveDatabase } = await import("./database/hrana-server.ts");
      return serveDatabase(part);
    }
    case "edge":
      return runEdge(part);
    case "host": {
      const [{ startHost }, { HostSettings }] = await Promise.all([
        import("../../agent-node/main.ts"),
        import("../../agent-node/settings.ts"),
      ]);
      return startHost(readSettings(HostSettings, part.settings), part.folder);
    }
  }
}

async function runEdge(part: Extract<Part, { name: "edge" }>): Promise<RunningPart> {
  const { loadWorker } = await import("./edge/built-worker.ts");
  const [modules, { startWorkerd }] = await Promise.all([
    loadWorker(),
    import("./edge/workerd.ts"),
  ]);
  const workerd = await startWorkerd({ ...part, modules, onLog: console.log });

  function runChores(): void {
    workerd.runScheduled().catch((error: unknown) => {
      const entry = { level: "error", time: Date.now(), msg: "Chores failed", cause: `${error}` };
      console.log(JSON.stringify(entry));
    });
  }
  // The supervisor starts a new edge in place of one that has lost its workerd for good.
  const watch = setInterval(() => workerd.checkAlive().catch(() => process.exit(1)), WATCH_MS);
  setTimeout(runChores, FIRST_CHORES_MS);
  setInterval(runChores, CHORE_INTERVAL_MS);
  return {
    close(): Promise<void> {
      clearInterval(watch);
      return workerd.close();
    },
  };
}

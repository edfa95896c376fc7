import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { TOY_SECRET, WEBHOOK_SECRET } from "../support/edge.ts";
import { spawnCheeko } from "../support/stack.ts";
import { scratchFolder } from "./scratch.ts";

export const AGENT_SETTINGS = {
  WEBHOOK_SECRET,
  TOY_SECRET,
  HOST_PORT: "0",
  MQTT_PORT: "0",
  UDP_PORT: "0",
};

function writeEnvFile(folder, settings) {
  const lines = Object.entries(settings).map(([name, value]) => `${name}=${value}\n`);
  writeFileSync(join(folder, ".env"), lines.join(""));
}

export function logEntries(output) {
  return output
    .split("\n")
    .slice(0, -1)
    .filter((line) => line.startsWith("{"))
    .map((line) => JSON.parse(line));
}

/** The real `cheeko agent` for one test, with its settings in .env. */
export async function startAgent(settings, env = {}) {
  const cwd = scratchFolder();
  writeEnvFile(cwd, { ...AGENT_SETTINGS, ...settings });
  // spawnCheeko turns the voice off unless it sees a key, and it does not read .env.
  const voice = settings.GOOGLE_API_KEY ? { VOICE: "gemini" } : {};
  const run = spawnCheeko(["agent"], { cwd, env: { ...voice, ...env } });
  onTestFinished(() => {
    run.child.kill("SIGKILL");
    return run.ended;
  });
  const logged = (message) => logEntries(run.output).filter(({ msg }) => msg === message);
  await expect.poll(() => run.output, { timeout: 50_000 }).toMatch(/The host is listening.*\n/);
  const [ports] = logged("The host is listening");

  /** Edits .env and sends SIGHUP. Gives what the host logs of it. */
  async function reload(changes) {
    const verdicts = () =>
      logEntries(run.output).filter(({ msg }) => msg.startsWith("The secrets"));
    const before = verdicts().length;
    writeEnvFile(cwd, { ...AGENT_SETTINGS, ...settings, ...changes });
    run.child.kill("SIGHUP");
    await expect.poll(verdicts).toHaveLength(before + 1);
    return verdicts().at(-1);
  }
  return { cwd, run, ports, url: `http://127.0.0.1:${ports.http}`, logged, reload };
}

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { vi } from "vitest";
import { freePort, untilAnswering } from "../support/servers.ts";
import { findServer } from "./find-server.ts";

const KEY = "sk-llama-0123";
export const CONTEXT_TOKENS = 4096;

function findModel(setting, kind) {
  const path = process.env[setting];
  if (!path || !existsSync(path)) {
    throw new Error(`These tests need ${kind}. Set ${setting} to its path`);
  }
  return path;
}

async function start(program, args) {
  const port = await freePort();
  const child = spawn(program, [...args, "--host", "127.0.0.1", "--port", `${port}`]);
  const exited = once(child, "exit");
  const origin = `http://127.0.0.1:${port}`;
  const close = async () => {
    child.kill("SIGKILL");
    await exited;
  };
  try {
    await untilAnswering(`${origin}/health`, child);
    // llama.cpp answers 503 until its model is loaded.
    const isLoaded = async () => (await fetch(`${origin}/health`)).ok;
    await vi.waitUntil(isLoaded, { timeout: 100_000 });
  } catch (error) {
    await close();
    throw error;
  }
  return { url: `${origin}/v1`, close };
}

/** The real llama.cpp server on loopback. */
export async function startLlama(...flags) {
  const program = findServer("llama-server", "LLAMA_SERVER_PATH");
  const model = findModel("LLAMA_MODEL_PATH", "a GGUF chat model");
  const args = ["-m", model, "-c", `${CONTEXT_TOKENS}`, "--api-key", KEY, "--temp", "0", ...flags];
  const { url, close } = await start(program, args);
  return { settings: { LLM_BASE_URL: url, LLM_API_KEY: KEY }, close };
}

/** The real whisper.cpp server on loopback. It has no key. */
export async function startWhisper() {
  const program = findServer("whisper-server", "WHISPER_SERVER_PATH");
  const model = findModel("WHISPER_MODEL_PATH", "a ggml Whisper model");
  const args = ["-m", model, "--inference-path", "/v1/audio/transcriptions", "--audio-ctx", "512"];
  const { url, close } = await start(program, args);
  return { settings: { STT_BASE_URL: url }, close };
}

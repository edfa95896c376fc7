import { ModelError, type ModelFault } from "../../conversation/voice-model.ts";

function closeFault(code: number, reason: string): ModelFault {
  if (/api key|permission|unregistered caller/i.test(reason) && code !== 1011) {
    return "bad-key";
  }
  if (/quota|billing/i.test(reason)) {
    return "quota";
  }
  if (code === 1008 && /not found for API version/i.test(reason)) {
    return "unknown-model";
  }
  return code === 1007 ? "rejected" : "unavailable";
}

/** Gemini reports errors as close frames, and one code has several meanings. */
export function closeFailure(code: number, reason: string): ModelError {
  return new ModelError(closeFault(code, reason), `Gemini closed with ${code}: ${reason}`);
}

const UPGRADE_FAULTS: Record<number, ModelFault> = { 401: "bad-key", 403: "bad-key", 429: "quota" };

export function upgradeFailure(status: number): ModelError {
  const fault = UPGRADE_FAULTS[status] ?? (status >= 500 ? "unavailable" : "rejected");
  return new ModelError(fault, `Gemini refused the connection with HTTP ${status}`);
}

/** The key travels in the URL, which errors may quote, whole or cut short. */
export function withoutKey(text: string, key: string): string {
  return text.replaceAll(key, "[key]").replace(/\bkey=\S+/g, "key=[key]");
}
